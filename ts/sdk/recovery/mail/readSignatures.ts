import { bytesToHex, type Hex, sha256 } from "viem";
import { type Canonicalization, canonicalizeBody, canonicalizeHeader } from "./canonicalize.js";
import { EmailError, quote, saveOriginal } from "./errors.js";
import { type Field, filterFields, getOnlyField } from "./fields.js";
import { parseMailbox } from "./mailbox.js";
import { decodeBase64, lowerAscii, type Octets, octetsToBytes, toOctets } from "./octets.js";
import type { Message } from "./parseMessage.js";
import { checkSignatureTags, malformedSignature, SignatureTags } from "./signatureField.js";
import { splitList } from "./tags.js";

export type Signature = { header: Octets; signature: Hex; domain: string; selector: string; identityDomain: string };

/** Each one costs a pass over the body and a key look-up, and the sender chooses how many there are. */
const maxSignatures = 16;

/** The signatures that may stand for the sender, from the top down. If there is none, throws the reason. */
export function readSignatures(message: Message): [Signature, ...Signature[]] {
  const sender = parseMailbox(getOnlyField(message.fields, "From").value);
  getOnlyField(message.fields, "Subject");
  const fields = filterFields(message.fields, "DKIM-Signature");
  if (fields.length === 0) {
    throw new EmailError("EMAIL_MISSING_HEADER", "The message has no DKIM-Signature header.", {
      nextStep: `The sender's own copy is usually unsigned. ${saveOriginal}`,
    });
  }
  if (fields.length > maxSignatures) throw malformedSignature(`appears more than ${maxSignatures} times`);

  const usable: Signature[] = [];
  const refusals: EmailError[] = [];
  for (const field of fields) {
    try {
      usable.push(readSignature(message, field, sender));
    } catch (error) {
      if (!(error instanceof EmailError)) throw error;
      refusals.push(error);
    }
  }
  const [first, ...others] = usable;
  if (first) return [first, ...others];
  // A relay's signature, or a second one in another algorithm, says least about what went wrong.
  const aligned = refusals.filter(({ code }) => code !== "DKIM_DOMAIN_MISMATCH");
  throw aligned.find(({ code }) => code !== "DKIM_UNSUPPORTED_ALGORITHM") ?? aligned[0] ?? refusals[0];
}

function readSignature({ fields, body }: Message, field: Field, sender: string): Signature {
  const tags = new SignatureTags(field);
  const { domain } = checkSignatureTags(tags, sender);
  tags.assertDistinct();
  const identityDomain = readIdentityDomain(tags, domain);
  const selector = tags.get("s");
  // The selector goes into a DNS name, and often into a URL.
  if (!/^[\w-]+(?:\.[\w-]+)*$/.test(selector)) throw malformedSignature(`has the invalid selector ${quote(selector)}`);

  const names = splitList(tags.get("h"));
  for (const name of ["From", "Subject"]) {
    if (!names.includes(name.toLowerCase())) {
      throw new EmailError("EMAIL_UNSIGNED_HEADER", `The signature does not cover the ${name} header.`);
    }
  }
  const [method, bodyMethod] = readCanonicalization(tags);
  assertBodyHash(body, bodyMethod, readBase64(tags, "bh"));
  const header = canonicalizeHeader(fields, { signature: field, names, method });
  return { header, signature: bytesToHex(octetsToBytes(readBase64(tags, "b"))), domain, selector, identityDomain };
}

/** The domain of i=, which is the signing domain or lies below it (RFC 6376, 6.1.1). */
function readIdentityDomain(tags: SignatureTags, domain: string): string {
  const identity = lowerAscii(tags.find("i") ?? `@${domain}`).replaceAll(" ", "");
  const found = /@([^@]*)$/.exec(identity)?.[1];
  if (found === domain || found?.endsWith(`.${domain}`)) return found;
  throw malformedSignature(`has the identity ${quote(identity)}, which is not at ${domain}`);
}

function readCanonicalization(tags: SignatureTags): [header: Canonicalization, body: Canonicalization] {
  const value = tags.find("c") ?? "simple";
  const [, header, body = "simple"] = /^(simple|relaxed)(?:\/(simple|relaxed))?$/.exec(value.toLowerCase()) ?? [];
  if (!header) throw malformedSignature(`names the unknown canonicalisation ${quote(value)}`);
  return [header as Canonicalization, body as Canonicalization];
}

function readBase64(tags: SignatureTags, name: string): Octets {
  const decoded = decodeBase64(tags.get(name).replaceAll(" ", ""));
  if (!decoded) throw malformedSignature(`has a ${name}= tag that is not base64`);
  return decoded;
}

function assertBodyHash(body: Octets, method: Canonicalization, expected: Octets): void {
  const matches = (text: Octets) =>
    toOctets(sha256(octetsToBytes(canonicalizeBody(text, method)), "bytes")) === expected;
  // An mbox file puts ">" in front of lines that start with "From ".
  if (matches(body) || matches(body.replace(/^>(>*From )/gm, "$1"))) return;
  throw new EmailError("DKIM_BODY_CHANGED", "The body is not the one that was signed: it was changed or cut short.", {
    nextStep: saveOriginal,
  });
}
