import { type Field, getOnlyField, parseFields } from "./fields.js";
import { parseMailbox } from "./mailbox.js";
import type { Octets } from "./octets.js";
import { checkSignatureTags, malformedSignature, SignatureTags } from "./signatureField.js";
import { decodeSubject } from "./subject.js";

export type SignedHeader = { fields: Field[]; domain: string; sender: string; subject: Octets };

/** Reads the bytes that DKIM hashes, by the rules of `DkimVerifier`. */
export function parseSignedHeader(header: Octets): SignedHeader {
  const fields = parseFields(header);
  const signature = fields.pop();
  if (signature?.name !== "dkim-signature") throw malformedSignature("must be the last of the signed fields");
  const sender = parseMailbox(getOnlyField(fields, "From").value);
  const tags = new SignatureTags(signature);
  const { domain } = checkSignatureTags(tags, sender);
  if (tags.find("b") !== "") throw malformedSignature("must be hashed with an empty b= tag");
  return { fields, domain, sender, subject: decodeSubject(getOnlyField(fields, "Subject").value) };
}
