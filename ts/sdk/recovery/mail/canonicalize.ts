import type { Field } from "./fields.js";
import { type Octets, squeeze } from "./octets.js";

// RFC 6376, sections 3.4, 3.7 and 5.4.2.

export type Canonicalization = "simple" | "relaxed";

/** The bytes that a signature covers: the fields that `names` picks, then the signature's own field without b=. */
export function canonicalizeHeader(
  fields: readonly Field[],
  { signature, names, method }: { signature: Field; names: readonly string[]; method: Canonicalization },
): Octets {
  const unused = new Map<string, Field[]>(names.map((name) => [name, []]));
  for (const field of fields) if (field !== signature) unused.get(field.name)?.push(field);
  // Each mention takes the lowest field of that name that is left. One too many ("oversigning") takes nothing.
  const signed = names.flatMap((name) => unused.get(name)?.pop() ?? []);

  const write = ({ name, value, raw }: Field) => (method === "simple" ? raw : `${name}:${squeeze(value)}`);
  const unsigned = write(signature).replace(/((?:^[^:]*:|;)[ \t\r\n]*b[ \t\r\n]*=)[^;]*/, "$1");
  return [...signed.map(write), unsigned].join("\r\n");
}

export function canonicalizeBody(body: Octets, method: Canonicalization): Octets {
  const lines = (method === "simple" ? body : body.replace(/[ \t]+/g, " ").replace(/ (?=\r\n|$)/g, "")).split("\r\n");
  while (lines.at(-1) === "") lines.pop();
  return lines.length === 0 && method === "relaxed" ? "" : `${lines.join("\r\n")}\r\n`;
}
