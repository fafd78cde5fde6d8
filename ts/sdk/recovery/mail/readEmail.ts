import { bytesToHex, type Hex } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import { type DkimKey, type DkimRecord, hasFlag, parseDkimRecord } from "./dkimKey.js";
import { EmailError, saveOriginal } from "./errors.js";
import { octetsToBytes, octetsToText } from "./octets.js";
import { type Message, parseMessage, type RawEmail } from "./parseMessage.js";
import { readSignatures, type Signature } from "./readSignatures.js";
import { assertNotResponse } from "./responses.js";
import { isRsaSignature } from "./rsa.js";
import { parseSignedHeader } from "./signedHeader.js";
import { splitSubject } from "./subject.js";

/** Looks up the TXT record at `<selector>._domainkey.<domain>`. The sender of the message chose both. */
export type ResolveKey = (domain: string, selector: string) => Promise<DkimRecord | undefined> | DkimRecord | undefined;

/** A browser has no DNS, so the caller supplies the record or a way to find it. */
export type KeySource = { key: DkimRecord; resolveKey?: undefined } | { key?: undefined; resolveKey: ResolveKey };

export type ReadEmailParameters = { eml: RawEmail } & KeySource;

export type SignedEmail = {
  /** The bytes that the signature covers. */
  header: Hex;
  signature: Hex;
  key: DkimKey;
  domain: string;
  selector: string;
  /** The address, in lower case. */
  sender: string;
  /** Unfolded and decoded. */
  subject: string;
};

export type GuardianEmail = SignedEmail & {
  /** The subject without the invitation code. */
  command: string;
  code: Hex | undefined;
};

/** Checks that the sender's domain signed a message with the given key. Whether to trust that key is not decided. */
export async function readSignedEmail({ eml, ...source }: ReadEmailParameters): Promise<SignedEmail> {
  return (await verify(parseMessage(eml), source)).email;
}

/** `readSignedEmail` for a guardian's message: it also refuses replies, automatic replies and bounces. */
export async function readGuardianEmail({ eml, ...source }: ReadEmailParameters): Promise<GuardianEmail> {
  const message = parseMessage(eml);
  assertNotResponse(message.fields);
  const { email, subjectOctets } = await verify(message, source);
  return { ...email, ...splitSubject(subjectOctets) };
}

async function verify(message: Message, source: KeySource) {
  if ((source.key === undefined) === (source.resolveKey === undefined)) {
    throw new InvalidArgumentError("key", "or else `resolveKey` must be given, to supply the DKIM key's DNS record.");
  }
  let refusal: unknown;
  // A domain that is changing keys signs with both.
  for (const signature of readSignatures(message)) {
    try {
      return await verifySignature(signature, source);
    } catch (error) {
      refusal ??= error;
    }
  }
  throw refusal;
}

async function verifySignature(candidate: Signature, source: KeySource) {
  const { signature, domain, selector } = candidate;
  const { sender, subject } = parseSignedHeader(candidate.header);
  const header = bytesToHex(octetsToBytes(candidate.header));
  const record = source.key ?? (await findRecord(source.resolveKey, candidate));
  const key = parseDkimRecord(record);
  if (candidate.identityDomain !== domain && hasFlag(record, "s")) {
    throw new EmailError(
      "DKIM_DOMAIN_MISMATCH",
      `The signature's i= tag names a subdomain, which ${recordName(candidate)} forbids (t=s).`,
    );
  }
  if (!(await isRsaSignature({ header, signature, modulus: key.modulus }))) {
    throw new EmailError(
      "DKIM_BAD_SIGNATURE",
      `The signature does not match: a signed header was changed, or the key is not ${recordName(candidate)}.`,
      { nextStep: saveOriginal },
    );
  }
  const email: SignedEmail = { header, signature, key, domain, selector, sender, subject: octetsToText(subject) };
  return { email, subjectOctets: subject };
}

async function findRecord(resolveKey: ResolveKey, signature: Signature): Promise<DkimRecord> {
  let cause: Error | undefined;
  try {
    const record = await resolveKey(signature.domain, signature.selector);
    if (record?.length) return record;
  } catch (error) {
    cause = error instanceof Error ? error : new Error(String(error));
  }
  throw new EmailError("DKIM_KEY_NOT_FOUND", `No DKIM key was found at ${recordName(signature)}.`, { cause });
}

function recordName({ domain, selector }: Signature): string {
  return `${selector}._domainkey.${domain}`;
}
