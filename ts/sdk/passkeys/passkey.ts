import { type Hex, size, slice } from "viem";
import type { WebAuthnAccount } from "viem/account-abstraction";
import { assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** viem's WebAuthn account, or a public key that does not sign here. */
export type Passkey = (WebAuthnAccount | { publicKey: Hex }) & {
  /** Demands a PIN or a biometric check, and not only a touch. Defaults to true. */
  requiresUserVerification?: boolean | undefined;
};

/** A passkey as `PasskeyValidator` holds it. */
export type StoredPasskey = { x: Hex; y: Hex; requiresUserVerification: boolean };

export const maxPasskeys = 16;

/** A local account has a `publicKey` too, of another curve. */
export function isPasskey(value: unknown): value is Passkey {
  if (typeof value !== "object" || value === null || !("publicKey" in value)) return false;
  return !("type" in value) || value.type === "webAuthn";
}

/** @param argument The name under which the caller passed `passkey`. */
export function toStoredPasskey(passkey: Passkey, argument: string): StoredPasskey {
  if (!isPasskey(passkey)) throw new InvalidArgumentError(argument, "must be a WebAuthn account or `{ publicKey }`.");
  const { publicKey, requiresUserVerification = true } = passkey;
  assertBytes(`${argument}.publicKey`, publicKey);
  const point = size(publicKey) === 65 && publicKey.startsWith("0x04") ? slice(publicKey, 1) : publicKey;
  assertBytes(`${argument}.publicKey`, point, 64);
  const lowerCase = point.toLowerCase() as Hex;
  const [x, y] = [slice(lowerCase, 0, 32), slice(lowerCase, 32)];
  if (!isOnCurve(BigInt(x), BigInt(y)))
    throw new InvalidArgumentError(`${argument}.publicKey`, "is not a point on P-256.");
  return { x, y, requiresUserVerification };
}

/** Only for a clear error: the validator makes the check that counts. */
function isOnCurve(x: bigint, y: bigint): boolean {
  const p = 2n ** 256n - 2n ** 224n + 2n ** 192n + 2n ** 96n - 1n;
  const b = 0x5ac635d8aa3a93e7b3ebbd55769886bc651d06b0cc53b0f63bce3c3e27d2604bn;
  return (x ** 3n - 3n * x + b - y ** 2n) % p === 0n;
}

export function isSameKey(a: StoredPasskey, b: StoredPasskey): boolean {
  return a.x === b.x && a.y === b.y;
}
