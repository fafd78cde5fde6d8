import { Resolver } from "node:dns/promises";
import { wholeNumber } from "../../server/settings/fields.js";
import { CliError } from "../CliError.js";

/** The strings of the one DKIM record at `name`, from the system's DNS servers or from `server`. */
export async function readRecord(name: string, server: string | undefined): Promise<string[]> {
  const resolver = new Resolver({ timeout: 3000, tries: 2 });
  if (server !== undefined) {
    try {
      // Node checks the address, but not its port.
      wholeNumber(1, 65_535)
        .optional()
        .parse(/^(?:\[.*\]|[^:]*):([^:]*)$/.exec(server)?.[1]);
      resolver.setServers([server]);
    } catch {
      throw new CliError("--dns must be an IP address, with or without a port.");
    }
  }
  const records = await resolver.resolveTxt(name).catch(({ code }: NodeJS.ErrnoException) => {
    if (code === "ENOTFOUND" || code === "ENODATA") return [];
    throw new CliError(`DNS gave no answer about ${name} (${code}). Try again, or name another server with --dns.`);
  });
  const [record, ...others] = records.filter((strings) => /(^|;)\s*p\s*=/.test(strings.join("")));
  if (!record) {
    throw new CliError(
      `There is no DKIM record at ${name}. The selector is the s= of a DKIM-Signature from the domain.`,
    );
  }
  if (others.length > 0) throw new CliError(`${name} has ${others.length + 1} DKIM records, and must have one.`);
  return record;
}
