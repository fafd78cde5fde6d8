import { EmailError, quote, saveOriginal } from "./errors.js";
import { lowerAscii, type Octets } from "./octets.js";

export type Field = {
  /** In lower case. */
  name: string;
  /** Unfolded. */
  value: Octets;
  /** As written, without the closing CRLF. */
  raw: Octets;
};

/** Splits a header whose lines end in CRLF, all but the last. */
export function parseFields(header: Octets): Field[] {
  if (/\0|\r(?!\n)|(?<!\r)\n/.test(header)) {
    throw new EmailError("EMAIL_MALFORMED", "The header holds a NUL byte, or a CR or LF on its own.", {
      nextStep: saveOriginal,
    });
  }
  return header.split(/\r\n(?![ \t])/).map((raw) => {
    // RFC 5322 has readers accept white space before the colon.
    const [start, name] = /^([!-9;-~]+)[ \t]*:/.exec(raw) ?? [];
    if (!start || !name) {
      throw new EmailError("EMAIL_MALFORMED", `The line ${quote(raw)} is not a header field.`, {
        nextStep: saveOriginal,
      });
    }
    return { name: lowerAscii(name), value: raw.slice(start.length).replaceAll("\r\n", ""), raw };
  });
}

export function filterFields(fields: readonly Field[], name: string): Field[] {
  return fields.filter((field) => field.name === name.toLowerCase());
}

export function getOnlyField(fields: readonly Field[], name: "From" | "Subject"): Field {
  const [field, ...others] = filterFields(fields, name);
  if (!field) throw new EmailError("EMAIL_MISSING_HEADER", `The message has no ${name} header.`);
  if (others.length > 0) {
    throw new EmailError("EMAIL_DUPLICATE_HEADER", `The message has ${others.length + 1} ${name} headers, not one.`);
  }
  return field;
}
