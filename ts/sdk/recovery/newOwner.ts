import { type Address, type Client, concat, zeroHash } from "viem";
import { InvalidArgumentError } from "../errors/base.js";
import { isPasskey, type Passkey, type StoredPasskey, toStoredPasskey } from "../passkeys/passkey.js";
import { assertMember, assertMembers, assertThreshold } from "./members.js";
import { isMortise } from "./probes.js";

/** One address, any `threshold` of several, or a passkey. Guardians must all sign the same order of `owners`. */
export type RecoveryOwner = Address | { owners: readonly Address[]; threshold: number } | Passkey;

/** The contract's form, in which the fields of the unused kind are zero. */
export type NewOwnerStruct = { owners: readonly Address[]; threshold: bigint; passkey: StoredPasskey };

const noPasskey = { x: zeroHash, y: zeroHash, requiresUserVerification: false };

export function toNewOwnerStruct(newOwner: RecoveryOwner, account: Address): NewOwnerStruct {
  if (typeof newOwner === "string") {
    assertMember("newOwner", newOwner, account);
    return { owners: [newOwner], threshold: 1n, passkey: noPasskey };
  }
  if (isPasskey(newOwner)) return { owners: [], threshold: 0n, passkey: toStoredPasskey(newOwner, "newOwner") };
  if (typeof newOwner !== "object" || newOwner === null || !("owners" in newOwner)) {
    throw new InvalidArgumentError("newOwner", "must be an address, `{ owners, threshold }` or a passkey.");
  }
  assertMembers("newOwner.owners", newOwner.owners, account);
  assertThreshold("newOwner.threshold", newOwner.threshold, newOwner.owners.length);
  return { owners: newOwner.owners, threshold: BigInt(newOwner.threshold), passkey: noPasskey };
}

/** The result is plain data, so it can be stored or sent to a guardian. */
export function fromNewOwnerStruct(struct: NewOwnerStruct): RecoveryOwner {
  const { owners, threshold, passkey } = struct;
  if (isForPasskey(struct)) {
    return { publicKey: concat([passkey.x, passkey.y]), requiresUserVerification: passkey.requiresUserVerification };
  }
  const [first, ...others] = owners;
  return first && others.length === 0 ? first : { owners, threshold: Number(threshold) };
}

export function isForPasskey({ owners }: NewOwnerStruct): boolean {
  return owners.length === 0;
}

/** The module would refuse too, but only after the guardians had been asked. */
export async function assertCanOwn(client: Client, newOwner: RecoveryOwner, account: Address): Promise<void> {
  if (!isPasskey(newOwner) || (await isMortise(client, account))) return;
  throw new InvalidArgumentError("newOwner", "must be addresses here. Only a Mortise account takes a passkey.");
}
