import type { Hex } from "viem";
import { EmailError, quote } from "./errors.js";
import { decodeBase64, lowerAscii, type Octets, octetsToText, squeeze } from "./octets.js";

/** All of them agree with ASCII, which is all that a command may hold. */
const charsets = ["utf-8", "us-ascii", "iso-8859-1", "windows-1252"];

/** Decodes the RFC 2047 words of an unfolded Subject value, and evens out its white space. */
export function decodeSubject(value: Octets): Octets {
  let subject = "";
  let afterEncodedWord = false;
  for (const word of squeeze(value).split(" ")) {
    // Mail programs differ on how to show "=?" in mid-word, so that counts as a malformed word.
    const encoded = word.includes("=?");
    subject += (encoded && afterEncodedWord ? "" : " ") + (encoded ? decodeWord(word) : word);
    afterEncodedWord = encoded;
  }
  return squeeze(subject);
}

/** Splits a decoded subject into the command and the invitation code that may end it. */
export function splitSubject(subject: Octets): { command: string; code: Hex | undefined } {
  if (/[^ -~]/.test(subject)) {
    throw invalidSubject(`${quote(octetsToText(subject))} holds more than printable ASCII, so it is no command`);
  }
  const [suffix, digits] = / [Cc]ode ([0-9a-fA-F]{64})$/.exec(subject) ?? [];
  if (!suffix || !digits) return { command: subject, code: undefined };
  if (/^0+$/.test(digits)) throw invalidSubject("ends in an invitation code of zero");
  return { command: subject.slice(0, -suffix.length), code: `0x${digits.toLowerCase()}` };
}

function decodeWord(word: Octets): Octets {
  const [, charset, encoding, text] = /^=\?([^?]+)\?([BbQq])\?([!->@-~]+)\?=$/.exec(word) ?? [];
  const decoded = text && (encoding === "B" || encoding === "b" ? decodeB(text) : decodeQ(text));
  if (!charset || !decoded) throw invalidSubject(`holds the malformed encoded word ${quote(word)}`);
  if (!charsets.includes(lowerAscii(charset))) {
    throw invalidSubject(`is in the charset ${quote(charset)}. Only ${charsets.join(", ")} are supported`);
  }
  return decoded;
}

function decodeB(text: string): Octets | undefined {
  const decoded = decodeBase64(text);
  return decoded && btoa(decoded) === text ? decoded : undefined;
}

function decodeQ(text: string): Octets | undefined {
  if (/=(?![0-9a-f]{2})/i.test(text)) return undefined;
  return text.replaceAll("_", " ").replace(/=(..)/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

function invalidSubject(problem: string): EmailError {
  return new EmailError("EMAIL_INVALID_SUBJECT", `The subject ${problem}.`);
}
