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
  return { x: slice(lowerCase, 0, 32), y: slice(lowerCase, 32), requiresUserVerification };
}

export function isSameKey(a: StoredPasskey, b: StoredPasskey): boolean {
  return a.x === b.x && a.y === b.y;
}
