import { poseidon9 } from "poseidon-lite/poseidon9";
import type { Hash, Hex } from "viem";
import { assertBytes } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { toWord } from "./field.js";

// The circuits hold a modulus in 17 limbs of 121 bits, and hash the limbs two at a time.
const maxBits = 17 * 121;
const chunkBits = 2 * 121;
const chunks = 9;

// A proof does not show its key's size, so this is the last point at which a weak key can be refused.
const minBits = 2048;

/** The name of a DKIM key in ZK mode, to be listed or trusted in place of its keccak hash. */
export function getZkKeyHash({ modulus }: { modulus: Hex }): Hash {
  assertBytes("modulus", modulus);
  const value = modulus === "0x" ? 0n : BigInt(modulus);
  const bits = value === 0n ? 0 : value.toString(2).length;
  if (bits < minBits || bits > maxBits) {
    throw new InvalidArgumentError("modulus", `must have ${minBits} to ${maxBits} bits in ZK mode, but has ${bits}.`);
  }
  const chunk = (index: number) => BigInt.asUintN(chunkBits, value >> BigInt(index * chunkBits));
  return toWord(poseidon9(Array.from({ length: chunks }, (_, index) => chunk(index))));
}
