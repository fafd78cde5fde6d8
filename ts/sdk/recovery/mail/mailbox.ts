import { EmailError, quote } from "./errors.js";
import { lowerAscii, type Octets, octetsToText } from "./octets.js";
import { outlineOf } from "./outline.js";

const addressPattern = /^[\w!#$%&'*+/=?^`{|}~.-]+@[a-z0-9.-]+$/i;

/** Whether this is a bare ASCII address with no quoted local part. */
export function isMailAddress(text: string): boolean {
  return addressPattern.test(text);
}

/** The one address in an unfolded From value, in lower case. A display name or a comment never supplies it. */
export function parseMailbox(from: Octets): string {
  const refuse = (problem: string) =>
    new EmailError("EMAIL_INVALID_FROM", `The From header ${quote(octetsToText(from))} ${problem}.`);

  const { outline, isClosed } = outlineOf(from);
  if (!isClosed) throw refuse("leaves a quote or a comment open");
  if (/[^\t -~\x80-\xff]/.test(outline)) throw refuse("holds a control character");
  if (/[,:;]/.test(outline)) throw refuse("holds a list or a group, not one mailbox");

  const [, address] =
    /^[^<>()[\]\\@]*<([^<>]*)>[ \t]*$/.exec(outline) ?? /^[ \t]*([^ \t<>]+)[ \t]*$/.exec(outline) ?? [];
  if (address === undefined) throw refuse("is neither an address nor a name followed by one <address>");
  if (!isMailAddress(address)) throw refuse("holds no plain ASCII address");
  return lowerAscii(address);
}
