import { EmailError, quote } from "./errors.js";
import { lowerAscii, type Octets, octetsToText } from "./octets.js";

const addressPattern = /^[\w!#$%&'*+/=?^`{|}~.-]+@[a-z0-9.-]+$/i;

/** Whether this is a bare ASCII address with no quoted local part. */
export function isMailAddress(text: string): boolean {
  return addressPattern.test(text);
}

/** The one address in an unfolded From value, in lower case. A display name or a comment never supplies it. */
export function parseMailbox(from: Octets): string {
  const refuse = (problem: string) =>
    new EmailError("EMAIL_INVALID_FROM", `The From header ${quote(octetsToText(from))} ${problem}.`);

  const outline = outlineOf(from);
  if (outline === undefined) throw refuse("leaves a quote or a comment open");
  if (/[,:;]/.test(outline)) throw refuse("holds a list or a group, not one mailbox");

  const [, address] =
    /^[^<>()[\]\\@]*<([^<>]*)>[ \t]*$/.exec(outline) ?? /^[ \t]*([^ \t<>]+)[ \t]*$/.exec(outline) ?? [];
  if (address === undefined) throw refuse("is neither an address nor a name followed by one <address>");
  if (!isMailAddress(address)) throw refuse("holds no plain ASCII address");
  return lowerAscii(address);
}

/** Puts a space for each comment and one `"` for each quoted string. Undefined if either is left open. */
function outlineOf(value: Octets): Octets | undefined {
  let outline = "";
  let quoted = false;
  let depth = 0;
  for (let at = 0; at < value.length; at++) {
    const character = value[at];
    if ((quoted || depth > 0) && character === "\\") at++;
    else if (quoted) quoted = character !== '"';
    else if (character === "(") outline += depth++ === 0 ? " " : "";
    else if (depth > 0) depth -= character === ")" ? 1 : 0;
    else {
      outline += character;
      quoted = character === '"';
    }
  }
  return quoted || depth > 0 ? undefined : outline;
}
