import { p256 } from "@noble/curves/nist";
import { concat, concatBytes, type Hash, type Hex, hexToBytes, sha256, size } from "viem";
import { type Assertion, isUserVerified, toBase64Url } from "./assertion.js";
import type { StoredPasskey } from "./passkey.js";

const flags = { userPresent: 0x01, backupEligible: 0x08, backedUp: 0x10 };

/** Makes `PasskeyValidator`'s checks off chain. A high `s` passes, since `encodeAssertion` lowers it. */
export function verifyAssertion(assertion: Assertion, { hash, key }: { hash: Hash; key: StoredPasskey }): boolean {
  const { signature, authenticatorData, clientData } = assertion;
  const text = new TextDecoder().decode(clientData);
  if (!text.includes('"type":"webauthn.get"') || !text.includes(`"challenge":"${toBase64Url(hash)}"`)) return false;
  if (size(authenticatorData) < 37 || size(signature) !== 64) return false;

  const has = (flag: number) => ((hexToBytes(authenticatorData)[32] ?? 0) & flag) !== 0;
  if (!has(flags.userPresent) || (has(flags.backedUp) && !has(flags.backupEligible))) return false;
  if (key.requiresUserVerification && !isUserVerified(assertion)) return false;
  const point = hexToBytes(concat(["0x04", key.x, key.y]));
  try {
    return p256.verify(hexToBytes(signature), getSignedHash(assertion), point, { lowS: false, format: "compact" });
  } catch {
    // `r` or `s` is out of range.
    return false;
  }
}

/** An ECDSA signature fits two public keys, of which one is the authenticator's. Each is `x ‖ y`. */
export function recoverPublicKeys(assertion: Assertion): Hex[] {
  const signature = p256.Signature.fromCompact(hexToBytes(assertion.signature));
  return [0, 1].map((parity): Hex => {
    const point = signature.addRecoveryBit(parity).recoverPublicKey(getSignedHash(assertion));
    return `0x${point.toHex(false).slice(2)}`;
  });
}

function getSignedHash({ authenticatorData, clientData }: Assertion): Uint8Array {
  return sha256(concatBytes([hexToBytes(authenticatorData), sha256(clientData, "bytes")]), "bytes");
}
