import {
  bytesToHex,
  concat,
  encodePacked,
  type Hash,
  type Hex,
  hexToBigInt,
  hexToBytes,
  keccak256,
  numberToHex,
  sha256,
  size,
  slice,
  stringToBytes,
} from "viem";
import type { WebAuthnAccount } from "viem/account-abstraction";
import { CannotSignError } from "../errors/base.js";

/** What an authenticator answers. `signature` is `r ‖ s`. */
export type Assertion = { signature: Hex; authenticatorData: Hex; clientData: Uint8Array };

const curveOrder = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
const flagsOffset = 32;
const userVerifiedFlag = 0x04;

export async function requestAssertion(passkey: WebAuthnAccount, hash: Hash): Promise<Assertion> {
  const { signature, webauthn, raw } = await passkey.sign({ hash });
  // viem's string has one character for each byte, and other libraries decode UTF-8. The bytes leave no doubt.
  const signedBytes = raw?.response?.clientDataJSON;
  const clientData = signedBytes ? new Uint8Array(signedBytes) : stringToBytes(webauthn.clientDataJSON);
  return { signature, authenticatorData: webauthn.authenticatorData, clientData };
}

/** It passes every check but the last, and is as long as Chrome's answer in a frame, with an extension's output. */
export function getStubAssertion(hash: Hash): Assertion {
  const origin = `https://${"a".repeat(72)}`;
  const clientData = JSON.stringify({
    // Not in the usual order, so that nothing is left out and the stub covers the dearer layout.
    challenge: toBase64Url(hash),
    type: "webauthn.get",
    origin,
    crossOrigin: true,
    topOrigin: origin,
    other_keys_can_be_added_here: "a".repeat(80),
  });
  return {
    // Scalars of full width: without the precompile, the cost of verifying grows with their set bits.
    signature: concat([sha256("0x01"), sha256("0x02")]),
    authenticatorData: concat([keccak256("0x01"), "0x9dffffffff", keccak256("0x02")]),
    clientData: stringToBytes(clientData),
  };
}

export function isUserVerified({ authenticatorData }: Assertion): boolean {
  return ((hexToBytes(authenticatorData)[flagsOffset] ?? 0) & userVerifiedFlag) !== 0;
}

/**
 * `keyIndex(1) ‖ r ‖ s ‖ typeIndex(2) ‖ challengeIndex(2) ‖ length(2) ‖ authenticatorData ‖ clientDataJSON`.
 * Client data that starts as browsers start it has both indexes zero, and leaves that start for the validator to rebuild.
 */
export function encodeAssertion(assertion: Assertion, { hash, keyIndex }: { hash: Hash; keyIndex: number }): Hex {
  const { signature, authenticatorData, clientData } = assertion;
  const s = hexToBigInt(slice(signature, 32, 64, { strict: true }));
  const text = String.fromCharCode(...clientData);
  const fields = ['"type":"webauthn.get"', `"challenge":"${toBase64Url(hash)}"`] as const;
  const usualStart = `{${fields.join(",")},"origin":"`;
  const isUsual = text.startsWith(usualStart);
  return encodePacked(
    ["uint8", "bytes32", "bytes32", "uint16", "uint16", "uint16", "bytes", "bytes"],
    [
      keyIndex,
      slice(signature, 0, 32),
      numberToHex(s > curveOrder / 2n ? curveOrder - s : s, { size: 32 }),
      isUsual ? 0 : findOffset(text, fields[0]),
      isUsual ? 0 : findOffset(text, fields[1]),
      size(authenticatorData),
      authenticatorData,
      bytesToHex(clientData.subarray(isUsual ? usualStart.length : 0)),
    ],
  );
}

/** `text` has one character for each byte, which is how the contract counts. */
function findOffset(text: string, field: string): number {
  const offset = text.indexOf(field);
  if (offset < 0) throw new CannotSignError(`The authenticator's client data does not contain ${field}.`);
  return offset;
}

export function toBase64Url(hash: Hash): string {
  const base64 = btoa(String.fromCharCode(...hexToBytes(hash)));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
