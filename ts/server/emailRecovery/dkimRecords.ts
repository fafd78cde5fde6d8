import { Resolver } from "node:dns/promises";
import { Postponement } from "./Refusal.js";
import type { EmailRelayerSettings } from "./settings.js";

/** Undefined if there is no such record. Throws a `Postponement` if DNS gives no answer either way. */
export type FindRecord = (domain: string, selector: string) => Promise<string | undefined>;

const absences = ["ENOTFOUND", "ENODATA", "EBADNAME"];

export function createRecordFinder({ dnsServers, pinnedRecords }: EmailRelayerSettings): FindRecord {
  const resolver = new Resolver({ timeout: 2000, tries: 2 });
  if (dnsServers?.length) resolver.setServers(dnsServers);

  return async (domain, selector) => {
    const name = `${selector}._domainkey.${domain}`.toLowerCase();
    const pinned = pinnedRecords?.get(name);
    if (pinned || dnsServers?.length === 0) return pinned;
    try {
      const records = (await resolver.resolveTxt(name)).map((strings) => strings.join(""));
      // A wildcard can put an SPF record at the same name.
      return records.find((record) => /(^|;)\s*p\s*=/.test(record));
    } catch (error) {
      const { code = "no code" } = error as NodeJS.ErrnoException;
      if (absences.includes(code)) return undefined;
      throw new Postponement("DNS_UNAVAILABLE", `The DKIM key could not be looked up (${code}).`);
    }
  };
}
