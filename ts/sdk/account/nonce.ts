import { numberToHex } from "viem";
import { assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import type { Signer } from "../signers/signer.js";

// A nonce is `module(20) ‖ lane(4) ‖ sequence(8)`, and its key is the first 24 bytes.
const laneBits = 32n;
const sequenceBits = 64n;

/** Turns a lane, or a full key of the signer's own validation, into the full key. */
export function toNonceKey(signer: Signer, laneOrKey = 0n): bigint {
  assertUint("key", laneOrKey, 192);
  if (laneOrKey >> laneBits === 0n) return signer.nonceKey | laneOrKey;
  assertSelects(signer, laneOrKey, "key");
  return laneOrKey;
}

export function assertNonceSelects(signer: Signer, nonce: bigint): void {
  assertUint("nonce", nonce, 256);
  assertSelects(signer, nonce >> sequenceBits, "nonce");
}

function assertSelects(signer: Signer, key: bigint, argument: string): void {
  if (key >> laneBits === signer.nonceKey >> laneBits) return;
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
