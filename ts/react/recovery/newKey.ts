import { type Address, getAddress, type Hex, isHex } from "viem";
import { type Passkey, toStoredPasskey } from "../../sdk/passkeys/passkey.js";
import type { RecoveryOwner } from "../../sdk/recovery/newOwner.js";

/** The owner that a recovery through these hooks names: a login's signer, or a passkey that checks its user. */
export type NewKey = Address | { publicKey: Hex };

/** Plain data in one spelling, so that a mail, a link and a page all show the same characters. */
export function toNewKey(owner: { address: Address } | Passkey): NewKey {
  if ("address" in owner) return getAddress(owner.address);
  const { x, y } = toStoredPasskey(owner, "owner");
  return { publicKey: `${x}${y.slice(2)}` };
}

/** What people read out to each other before a guardian approves. */
export function formatRecoveryOwner(owner: RecoveryOwner): string {
  if (typeof owner === "string") return getAddress(owner);
  return "owners" in owner ? `any ${owner.threshold} of ${owner.owners.join(", ")}` : owner.publicKey;
}

/** The reverse of `formatRecoveryOwner`. It throws for anything but an address or a point on P-256. */
export function parseNewKey(text: string): NewKey {
  return isHex(text) && text.length > 42 ? toNewKey({ publicKey: text }) : getAddress(text);
}

/** A passkey that skips the PIN or fingerprint is another, weaker owner. */
export function isSameOwner(owner: RecoveryOwner, key: NewKey): boolean {
  const isWeaker = typeof owner === "object" && "publicKey" in owner && owner.requiresUserVerification === false;
  return !isWeaker && formatRecoveryOwner(owner) === formatRecoveryOwner(key);
}
