import { bytesToBigInt, type Hex, numberToHex } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";

/** BN254's coordinates are below this. */
export const baseField = 0x30644e72e131a029b85045b68181585d97816a916871ca8d3c208c16d87cfd47n;
/** Signals, and Poseidon's inputs, are below this. */
export const scalarField = 0x30644e72e131a029b85045b68181585d2833e84879b9709143e1f593f0000001n;

export const bytesPerSignal = 31;

/** snarkjs writes numbers as decimal strings. */
export type Numeric = string | bigint;

export function readElement(argument: string, value: unknown, field: bigint): bigint {
  const element = typeof value === "string" && /^(\d+|0x[\da-f]+)$/i.test(value) ? BigInt(value) : value;
  if (typeof element !== "bigint" || element < 0n || element >= field) {
    const name = field === baseField ? "base" : "scalar";
    throw new InvalidArgumentError(argument, `must be a number in BN254's ${name} field, but is ${String(value)}.`);
  }
  return element;
}

export function toWord(element: bigint): Hex {
  return numberToHex(element, { size: 32 });
}

/** Little-endian and padded with zeros, as the circuits pack text. */
export function packBytes(bytes: Uint8Array, count: number): bigint[] {
  const padded = new Uint8Array(count * bytesPerSignal);
  padded.set(bytes);
  return Array.from({ length: count }, (_, index) =>
    bytesToBigInt(padded.slice(index * bytesPerSignal, (index + 1) * bytesPerSignal).reverse()),
  );
}
