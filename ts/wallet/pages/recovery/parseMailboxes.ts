import { plainText } from "../../text/plainText.js";

/** A name, quoted or not, and the address after it. A word with an @ is another entry, and no part of a name. */
const namedAddress = /(?<=^|[\s,;])(?:"[^"]*"\s*|[^\n,;<>@"]*)<([^<>]*)>/g;

/** Splits a list as people paste it. Whatever is no address stays in it, so that it is refused and not dropped. */
export function parseMailboxes(text: string): string[] {
  return text
    .replace(namedAddress, " $1 ")
    .split(/[\s,;]+/)
    .map((word) => plainText(word).replace(/^mailto:/i, ""))
    .filter(Boolean);
}
