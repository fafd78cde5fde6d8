import type { Octets } from "./octets.js";

/**
 * The structure of a field's value (RFC 5322, 3.2): each comment becomes a space, and each quoted string one `"`.
 * A comment that is left open becomes `(`.
 */
export function outlineOf(value: Octets): { outline: Octets; isClosed: boolean } {
  let outline = "";
  let quoted = false;
  let depth = 0;
  for (let at = 0; at < value.length; at++) {
    const character = value[at];
    if ((quoted || depth > 0) && character === "\\") at++;
    else if (quoted) quoted = character !== '"';
    else if (character === "(") depth++;
    else if (depth === 0) {
      outline += character;
      quoted = character === '"';
    } else if (character === ")" && --depth === 0) outline += " ";
  }
  return { outline: depth > 0 ? `${outline}(` : outline, isClosed: !quoted && depth === 0 };
}
