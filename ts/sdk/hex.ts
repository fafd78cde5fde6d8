import { type Hex, isHex, size } from "viem";

/** Whole bytes after 0x, and exactly `length` of them if that is given. viem's `isHex` also takes half a byte. */
export function isBytes(value: unknown, length?: number): value is Hex {
  return isHex(value) && value.length % 2 === 0 && (length === undefined || size(value) === length);
}

/** A number after 0x. viem's `isHex` also takes a bare "0x", which `BigInt` throws on. */
export function isQuantity(value: unknown): value is Hex {
  return isHex(value) && value !== "0x";
}
