import { EmailError, quote } from "./errors.js";
import type { Field } from "./fields.js";
import { lowerAscii, type Octets } from "./octets.js";
import { parseTags } from "./tags.js";

/** The tags of one DKIM-Signature field. */
export class SignatureTags {
  readonly #tags;

  constructor({ value }: Field) {
    const tags = parseTags(value);
    if (!tags) throw malformedSignature("is not a list of tags");
    this.#tags = tags;
  }

  find(name: string): Octets | undefined {
    const [first, second] = this.#tags.filter(([tag]) => tag === name);
    if (second) throw malformedSignature(`repeats its ${name}= tag`);
    return first?.[1];
  }

  /** One repeated tag spoils the whole list (RFC 6376, 3.2), even a tag that nobody reads. */
  assertDistinct(): void {
    const seen = new Set<string>();
    for (const [name] of this.#tags) {
      if (seen.has(name)) throw malformedSignature(`repeats its tag ${quote(name)}`);
      seen.add(name);
    }
  }

  get(name: string): Octets {
    const value = this.find(name);
    if (!value) throw malformedSignature(`has no ${name}= tag`);
    return value;
  }
}

/** Refuses a signature that the verifier would refuse for its tags alone. `t=` and `x=` are not read. */
export function checkSignatureTags(tags: SignatureTags, sender: string): { domain: string } {
  const domain = lowerAscii(tags.get("d"));
  const senderDomain = sender.slice(sender.indexOf("@") + 1);
  if (domain !== senderDomain) {
    throw new EmailError(
      "DKIM_DOMAIN_MISMATCH",
      `The message is from ${senderDomain}, but ${quote(domain)} signed it.`,
      {
        nextStep: "A guardian's provider must sign under the very domain of the guardian's address.",
      },
    );
  }
  if (tags.get("v") !== "1") throw malformedSignature(`has version ${quote(tags.get("v"))}, not 1`);
  if (tags.get("a") !== "rsa-sha256") {
    throw new EmailError(
      "DKIM_UNSUPPORTED_ALGORITHM",
      `The message is signed with ${quote(tags.get("a"))}. Only rsa-sha256 is supported.`,
    );
  }
  if (tags.find("l") !== undefined) {
    throw new EmailError("DKIM_PARTIAL_BODY", "The signature has an l= tag, so it may cover only a part of the body.");
  }
  return { domain };
}

export function malformedSignature(problem: string): EmailError {
  return new EmailError("DKIM_MALFORMED_SIGNATURE", `The DKIM-Signature header ${problem}.`);
}
