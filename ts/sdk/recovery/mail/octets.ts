/** Bytes as a string with one character each, so that patterns apply and 8-bit mail is hashed as it was sent. */
export type Octets = string;

export function toOctets(bytes: Uint8Array): Octets {
  let octets = "";
  for (let at = 0; at < bytes.length; at += 8192) octets += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return octets;
}

export function octetsToBytes(octets: Octets): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(octets.length);
  for (let at = 0; at < octets.length; at++) bytes[at] = octets.charCodeAt(at);
  return bytes;
}

/** For display: UTF-8 where the bytes are that, and Windows-1252 otherwise. */
export function octetsToText(octets: Octets): string {
  const bytes = octetsToBytes(octets);
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/** `toLowerCase` would also change bytes above 127. */
export function lowerAscii(octets: Octets): Octets {
  return octets.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Makes each run of spaces and tabs one space, and drops those at the ends. `trim` would also drop the byte 0xa0. */
export function squeeze(octets: Octets): Octets {
  return octets.replace(/[ \t]+/g, " ").replace(/^ | $/g, "");
}

/** Undefined for anything but base64, padded or not. */
export function decodeBase64(text: string): Octets | undefined {
  if (/[^A-Za-z0-9+/=]/.test(text)) return undefined;
  try {
    return atob(text);
  } catch {
    return undefined;
  }
}
