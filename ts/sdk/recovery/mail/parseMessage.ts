import { InvalidArgumentError } from "../../errors/base.js";
import { EmailError, saveOriginal } from "./errors.js";
import { type Field, parseFields } from "./fields.js";
import { type Octets, toOctets } from "./octets.js";

/** The contents of an `.eml` file. Prefer bytes: a string has lost whatever was not UTF-8. */
export type RawEmail = Uint8Array | ArrayBuffer | string;

export type Message = { fields: Field[]; body: Octets };

const outlookMagic = "\xd0\xcf\x11\xe0";

/** Undoes what saving does to a message: another encoding, other line ends, and lines in front of the header. */
export function parseMessage(eml: RawEmail): Message {
  const file = decodeFile(eml);
  if (file.startsWith(outlookMagic)) {
    throw new EmailError("EMAIL_MALFORMED", "This is an Outlook .msg file, not an .eml file.", {
      nextStep: saveOriginal,
    });
  }
  const text = restoreLineEnds(file)
    .replace(/^(?:[ \t]*\r\n)+/, "")
    .replace(/^From (?![ \t]*:)[^\r]*\r\n/, "");
  if (!text) throw new EmailError("EMAIL_MALFORMED", "The message is empty.", { nextStep: saveOriginal });

  const end = text.indexOf("\r\n\r\n");
  if (end === -1) return { fields: parseFields(text.replace(/\r\n$/, "")), body: "" };
  return { fields: parseFields(text.slice(0, end)), body: text.slice(end + 4) };
}

function decodeFile(eml: RawEmail): Octets {
  if (typeof eml === "string") return toOctets(new TextEncoder().encode(eml.replace(/^\ufeff+/, "")));
  if (eml instanceof ArrayBuffer) return decodeFile(new Uint8Array(eml));
  if (!ArrayBuffer.isView(eml)) {
    throw new InvalidArgumentError("eml", "must be the contents of an .eml file, as bytes or a string.");
  }
  // A message starts with ASCII, so a zero byte gives UTF-16 away where it has no byte-order mark.
  const [first, second] = eml;
  if ((first === 0xff && second === 0xfe) || second === 0) return decodeFile(new TextDecoder("utf-16le").decode(eml));
  if ((first === 0xfe && second === 0xff) || first === 0) return decodeFile(new TextDecoder("utf-16be").decode(eml));
  return toOctets(eml).replace(/^(?:\xef\xbb\xbf)+/, "");
}

function restoreLineEnds(file: Octets): Octets {
  // Writing CRLF to a text-mode file on Windows doubles the CR of every line.
  const doubled = !/(?<!\r\r)\n/.test(file);
  return file.replace(doubled ? /\r\r\n|\r/g : /\r\n|\r|\n/g, "\r\n");
}
