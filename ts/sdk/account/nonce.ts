import { type Address, type Client, numberToHex } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { readContract } from "viem/actions";
import { assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import type { Signer } from "../signers/signer.js";

// A nonce is `module(20) ‖ lane(4) ‖ sequence(8)`, and its key is the first 24 bytes.
const laneBits = 32n;
const sequenceBits = 64n;

/** The next nonce under a full key. Both EntryPoints have the same function. */
export function readNonce(client: Client, entryPoint: Address, account: Address, key: bigint): Promise<bigint> {
  return readContract(client, {
    address: entryPoint,
    abi: entryPoint07Abi,
    functionName: "getNonce",
    args: [account, key],
  });
}

/** Turns a lane, or a full key of the signer's own validation, into the full key. */
export function toNonceKey(signer: Signer, laneOrKey: bigint, hasLanes: boolean): bigint {
  assertUint("key", laneOrKey, 192);
  if (laneOrKey === 0n) return signer.nonceKey;
  const key = laneOrKey >> laneBits === 0n ? ((signer.nonceKey >> laneBits) << laneBits) | laneOrKey : laneOrKey;
  assertSelects(signer, key, "key", hasLanes);
  return key;
}

export function assertNonceSelects(signer: Signer, nonce: bigint, hasLanes: boolean): void {
  assertUint("nonce", nonce, 256);
  assertSelects(signer, nonce >> sequenceBits, "nonce", hasLanes);
}

function assertSelects(signer: Signer, key: bigint, argument: string, hasLanes: boolean): void {
  if (key >> laneBits === signer.nonceKey >> laneBits) {
    if (hasLanes || key === signer.nonceKey) return;
    throw new InvalidArgumentError(argument, "selects another entity: an ERC-6900 validation has no nonce lanes.");
  }
  throw new InvalidArgumentError(
    argument,
    `selects ${describeValidation(key)}, but this account signs through ${describeValidation(signer.nonceKey)}. ` +
      "Pass `getNonce` a lane below 2^32.",
  );
}

function describeValidation(key: bigint): string {
  const module = key >> laneBits;
  return module === 0n ? "the built-in owner" : `the validator ${numberToHex(module, { size: 20 })}`;
}
