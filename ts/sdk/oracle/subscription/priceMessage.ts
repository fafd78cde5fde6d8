import { formatUnits, type Hex, maxUint64, maxUint128, parseUnits } from "viem";
import { assertUint } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { signBlsMessage } from "./bls.js";

const PRICE_DECIMALS = 18;

type Quote = {
  marketId: string;
  /** For one whole unit, with 18 decimals. */
  price: bigint;
  /** 64 bits. A provider uses each one once. */
  nonce: bigint;
};

/** One price of a message. Times are Unix seconds. */
export type MarketPrice =
  | (Quote & { version: 1; createdAt: bigint })
  | (Quote & {
      version: 2;
      dataTimestamp: bigint;
      oracleTimestamp: bigint;
      marketStatusTimestamp: bigint;
      marketStatus: string;
    });

export type SignedPriceMessage = { message: string; signature: Hex };

/** The fields after `nonce` in each layout, in their signed order. */
export const trailingFields = {
  1: ["createdAt"],
  2: ["dataTimestamp", "oracleTimestamp", "marketStatusTimestamp", "marketStatus"],
} as const;

export function formatPriceMessage(prices: readonly MarketPrice[]): string {
  if (prices.length === 0) throw new InvalidArgumentError("prices", "must not be empty.");
  const message = prices.map(formatEntry).join(",");
  // Formatting accepts exactly what parsing does.
  parsePriceMessage(message);
  return message;
}

/** Accepts exactly what the contract does, and rounds nothing. It checks no signature. */
export function parsePriceMessage(message: string): MarketPrice[] {
  return message.split(",").map(parseEntry);
}

export function signPriceMessage(parameters: { privateKey: Hex; prices: readonly MarketPrice[] }): SignedPriceMessage {
  const message = formatPriceMessage(parameters.prices);
  if (new Set(parameters.prices.map(({ nonce }) => nonce)).size !== parameters.prices.length) {
    throw new InvalidArgumentError("prices", "must each have a nonce of their own.");
  }
  return { message, signature: signBlsMessage({ privateKey: parameters.privateKey, message }) };
}

export function assertFieldText(argument: string, value: unknown): asserts value is string {
  if (typeof value === "string" && /^[^-,\p{Surrogate}]+$/u.test(value)) return;
  throw new InvalidArgumentError(argument, `must be text without "-" or ",", but is "${String(value)}".`);
}

export function joinFields(version: 1 | 2, fields: readonly unknown[]): string {
  return [...(version === 2 ? ["v2"] : []), ...fields].join("-");
}

function formatEntry(entry: MarketPrice): string {
  const { version, marketId, price, nonce } = entry;
  if (version !== 1 && version !== 2) throw new InvalidArgumentError("version", `must be 1 or 2, but is ${version}.`);
  assertFieldText("marketId", marketId);
  assertUint("price", price, 256);
  assertUint("nonce", nonce, 64);
  const values: Record<string, unknown> = entry;
  const rest = trailingFields[version].map((name) => {
    if (name === "marketStatus") assertFieldText(name, values[name]);
    else assertUint(name, values[name], 64);
    return values[name];
  });
  return joinFields(version, [marketId, formatUnits(price, PRICE_DECIMALS), nonce, ...rest]);
}

function parseEntry(entry: string): MarketPrice {
  const fields = entry.split("-");
  if (fields.length === 4) return { version: 1, ...parseQuote(fields), createdAt: parseUint64("createdAt", fields[3]) };
  if (fields.length !== 8 || fields[0] !== "v2") {
    throw new InvalidArgumentError("message", `has an entry in neither layout: "${entry}".`);
  }
  const marketStatus = fields[7];
  assertFieldText("marketStatus", marketStatus);
  return {
    version: 2,
    ...parseQuote(fields.slice(1)),
    dataTimestamp: parseUint64("dataTimestamp", fields[4]),
    oracleTimestamp: parseUint64("oracleTimestamp", fields[5]),
    marketStatusTimestamp: parseUint64("marketStatusTimestamp", fields[6]),
    marketStatus,
  };
}

function parseQuote([marketId, price, nonce]: readonly string[]): Quote {
  assertFieldText("marketId", marketId);
  return { marketId, price: parsePrice(price), nonce: parseUint64("nonce", nonce) };
}

function parsePrice(text = ""): bigint {
  const whole = /^(0|[1-9]\d{0,38})(\.\d{1,18})?$/.exec(text)?.[1];
  const price = whole && BigInt(whole) <= maxUint128 ? parseUnits(text, PRICE_DECIMALS) : 0n;
  if (price !== 0n) return price;
  throw new InvalidArgumentError(
    "price",
    `must be a plain decimal above zero and below 2^128, with at most 18 decimals, but is "${text}".`,
  );
}

function parseUint64(name: string, text = ""): bigint {
  if (/^(0|[1-9]\d{0,19})$/.test(text) && BigInt(text) <= maxUint64) return BigInt(text);
  throw new InvalidArgumentError(name, `must be a 64-bit number without a leading zero, but is "${text}".`);
}
