import { bytesToHex, type Hex, hexToBytes } from "viem";
import { toOctets } from "./octets.js";

type Element = { tag: number; content: Uint8Array };

const derTags = { integer: 0x02, bitString: 0x03, sequence: 0x30 };
const rsaEncryption = "0x06092a864886f70d010101";

/** Reads DER in both forms that DNS records hold: SubjectPublicKeyInfo, and the bare RSAPublicKey inside it. */
export function readRsaPublicKey(der: Uint8Array): { modulus: Uint8Array; exponent: Uint8Array } | undefined {
  const [outer, trailing] = readElements(der);
  if (outer?.tag !== derTags.sequence || trailing) return undefined;
  const [first, second] = readElements(outer.content);
  if (first?.tag === derTags.sequence && second?.tag === derTags.bitString) {
    return bytesToHex(first.content).startsWith(rsaEncryption)
      ? readRsaPublicKey(second.content.subarray(1))
      : undefined;
  }
  if (first?.tag !== derTags.integer || second?.tag !== derTags.integer) return undefined;
  // DER puts a zero in front of a number whose top bit is set.
  const modulus = first.content.subarray(first.content.findIndex((byte) => byte !== 0));
  return modulus.length > 0 && second.content.length > 0 ? { modulus, exponent: second.content } : undefined;
}

/** RSASSA-PKCS1-v1_5 with SHA-256 and the exponent 65537. */
export async function isRsaSignature({ header, signature, modulus }: Record<"header" | "signature" | "modulus", Hex>) {
  const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
  const n = btoa(toOctets(hexToBytes(modulus)))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
  const key = await crypto.subtle.importKey("jwk", { kty: "RSA", n, e: "AQAB" }, algorithm, false, ["verify"]);
  return crypto.subtle.verify(
    algorithm,
    key,
    new Uint8Array(hexToBytes(signature)),
    new Uint8Array(hexToBytes(header)),
  );
}

/** The elements that lie side by side in `der`, or none if one is cut short. */
function readElements(der: Uint8Array): Element[] {
  const elements: Element[] = [];
  for (let at = 0; at < der.length; ) {
    const [tag = 0, size = 0] = der.subarray(at, at + 2);
    const start = at + 2 + (size < 0x80 ? 0 : size - 0x80);
    const length = size < 0x80 ? size : der.subarray(at + 2, start).reduce((sum, byte) => sum * 256 + byte, 0);
    at = start + length;
    if (at > der.length) return [];
    elements.push({ tag, content: der.subarray(start, at) });
  }
  return elements;
}
