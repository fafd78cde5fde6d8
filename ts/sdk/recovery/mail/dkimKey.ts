import { bytesToBigInt, bytesToHex, type Hash, type Hex, keccak256 } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import { EmailError, quote } from "./errors.js";
import { decodeBase64, octetsToBytes } from "./octets.js";
import { readRsaPublicKey } from "./rsa.js";
import { parseTags, splitList } from "./tags.js";

/**
 * The TXT record at `<selector>._domainkey.<domain>`: its text, its strings, the answer of Node's `resolveTxt`, or the
 * quoted form that `dig` prints.
 */
export type DkimRecord = string | readonly string[] | readonly (readonly string[])[];

export type DkimKey = {
  modulus: Hex;
  /** Names the key in the registry, for DKIM mode. */
  keyHash: Hash;
  bits: number;
};

const minBits = 2048;
const maxBits = 4096;

/** Reads a DNS record (RFC 6376, 3.6.1), and refuses a key that the verifier cannot use. */
export function parseDkimRecord(record: DkimRecord): DkimKey {
  const list = readTags(record);
  const tags = new Map(list);
  const encoded = tags.get("p");
  if (tags.size !== list?.length) throw malformed("is not a list of distinct tags");
  if (encoded === undefined) throw malformed("has no p= tag");
  if ((tags.get("v") ?? "DKIM1") !== "DKIM1") throw malformed("has a version other than DKIM1");
  if (encoded === "")
    throw new EmailError("DKIM_REVOKED_KEY", "The domain has revoked this DKIM key: its p= is empty.");

  const type = tags.get("k") ?? "rsa";
  if (type !== "rsa") throw unsupported(`is of type ${quote(type)}. Only RSA is supported`);
  if (!splitList(tags.get("h") ?? "sha256").includes("sha256")) throw unsupported("may not be used with SHA-256");
  if (!splitList(tags.get("s") ?? "*").some((service) => service === "*" || service === "email")) {
    throw unsupported("may not be used for email");
  }
  if (hasFlag(record, "y")) throw unsupported("is in testing mode (t=y), so its mail counts as unsigned");

  const key = readRsaPublicKey(octetsToBytes(decodeBase64(encoded.replaceAll(" ", "")) ?? ""));
  if (!key) throw malformed("holds no whole RSA key in its p= tag. A long record has several strings: pass them all");
  const exponent = bytesToBigInt(key.exponent);
  if (exponent !== 65537n) throw unsupported(`has the exponent ${exponent}. Only 65537 is supported`);
  const bits = bytesToBigInt(key.modulus).toString(2).length;
  if (bits < minBits) {
    throw new EmailError("DKIM_WEAK_KEY", `The DKIM key is RSA-${bits}. It must have at least ${minBits} bits.`);
  }
  if (bits > maxBits) throw unsupported(`is RSA-${bits}. It may have at most ${maxBits} bits`);
  return { modulus: bytesToHex(key.modulus), keyHash: keccak256(key.modulus), bits };
}

/** `y` marks a key as a test, and `s` keeps it from signing for subdomains. */
export function hasFlag(record: DkimRecord, flag: "y" | "s"): boolean {
  return splitList(new Map(readTags(record)).get("t") ?? "").includes(flag);
}

function readTags(record: DkimRecord) {
  return parseTags(joinStrings(record).replace(/[\r\n]/g, " "));
}

function joinStrings(record: DkimRecord): string {
  if (Array.isArray(record)) return record.flat().join("");
  if (typeof record !== "string") {
    throw new InvalidArgumentError("record", "must be the text of a DNS TXT record, or an array of its strings.");
  }
  if (!record.includes('"')) return record.trim();
  const strings = [...record.matchAll(/"([^"]*)"/g)].map(([, text]) => text);
  return strings.join("").replaceAll("\\;", ";");
}

function malformed(problem: string): EmailError {
  return new EmailError("DKIM_MALFORMED_KEY", `The DKIM record ${problem}.`);
}

function unsupported(problem: string): EmailError {
  return new EmailError("DKIM_UNSUPPORTED_KEY", `The DKIM key ${problem}.`);
}
