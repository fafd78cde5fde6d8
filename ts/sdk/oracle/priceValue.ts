import { encodePacked, type Hex, hexToBigInt, hexToNumber, slice } from "viem";
import { assertBytes, assertUint, assertWholeNumber, earliestMilliseconds } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

export type PriceValue = {
  /** What one whole unit of the base asset costs in the quote asset, with 18 decimals. */
  price: bigint;
  /** When it was observed, in Unix milliseconds. */
  timestampMs: number;
};

const priceDecimals = 18;

export function encodePriceValue({ price, timestampMs }: PriceValue): Hex {
  assertUint("price", price, 200);
  if (price === 0n) throw new InvalidArgumentError("price", "must not be zero: consumers refuse that.");
  assertWholeNumber("timestampMs", timestampMs, 48);
  if (timestampMs < earliestMilliseconds) {
    throw new InvalidArgumentError("timestampMs", `must be in milliseconds, but ${timestampMs} looks like seconds.`);
  }
  return encodePacked(["uint48", "uint8", "uint200"], [timestampMs, priceDecimals, price]);
}

export function decodePriceValue(value: Hex): PriceValue {
  assertBytes("value", value, 32);
  const decimals = hexToNumber(slice(value, 6, 7));
  if (decimals !== priceDecimals) {
    throw new InvalidArgumentError("value", `must be a price with ${priceDecimals} decimals, but has ${decimals}.`);
  }
  return { price: hexToBigInt(slice(value, 7)), timestampMs: hexToNumber(slice(value, 0, 6)) };
}
