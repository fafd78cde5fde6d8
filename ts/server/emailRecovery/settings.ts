import { isIP } from "node:net";
import { z } from "zod";
import { parseDkimRecord } from "../../sdk/index.js";
import { httpUrl, listOf, onOrOff, wholeNumber } from "../settings/fields.js";
import type { SettingsReader } from "../settings/SettingsReader.js";

function isDnsServer(text: string): boolean {
  const [, host = text, port = "53"] = /^\[(.+)\]:(\d+)$/.exec(text) ?? /^([\d.]+):(\d+)$/.exec(text) ?? [];
  return isIP(host) !== 0 && Number(port) >= 1 && Number(port) <= 65_535;
}

const dnsServers = z
  .string()
  .transform((text) => (text.toLowerCase() === "off" ? "" : text))
  .pipe(listOf(z.string().refine(isDnsServer, "must be off, or IP addresses with an optional port")));

const pinnedRecords = z.string().transform((text, context) => {
  try {
    const records = z.record(z.string().regex(/^\S+\._domainkey\.\S+$/i), z.string()).parse(JSON.parse(text));
    for (const record of Object.values(records)) parseDkimRecord(record);
    return new Map(Object.entries(records).map(([name, record]) => [name.toLowerCase().replace(/\.$/, ""), record]));
  } catch {
    context.addIssue('must be JSON such as {"s1._domainkey.example.org": "v=DKIM1; p=…"}, with usable RSA keys');
    return z.NEVER;
  }
});

export type EmailRelayerSettings = NonNullable<ReturnType<typeof readEmailRelayerSettings>>;

/** Undefined while the relayer is off. The other settings are checked either way. */
export function readEmailRelayerSettings(read: SettingsReader) {
  const perDay = (name: string, fallback: number) => read.one(name, wholeNumber(1, 1_000_000).default(fallback));
  const isOn = read.one("MORTISE_EMAIL_RELAYER", onOrOff.default(false));
  const settings = {
    /** Undefined for the system's servers, and empty for no DNS at all. */
    dnsServers: read.one("MORTISE_DKIM_DNS", dnsServers.optional()),
    pinnedRecords: read.one("MORTISE_DKIM_RECORDS", pinnedRecords.optional()),
    proverUrl: read.one("MORTISE_ZK_PROVER_URL", httpUrl.optional()),
    proverTimeoutMs: read.one("MORTISE_ZK_PROVER_TIMEOUT_MS", wholeNumber(1, 600_000).default(120_000)),
    invitationsPerKey: perDay("MORTISE_EMAIL_INVITATIONS_PER_DAY", 1000),
    requestsPerKey: perDay("MORTISE_EMAIL_REQUESTS_PER_DAY", 200),
    transactionsPerKey: perDay("MORTISE_EMAIL_TRANSACTIONS_PER_DAY", 1000),
    mailsPerMailbox: perDay("MORTISE_EMAIL_MAILS_PER_MAILBOX", 5),
  };
  return isOn ? settings : undefined;
}
