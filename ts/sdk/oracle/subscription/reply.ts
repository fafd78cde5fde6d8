import type { Hex } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import {
  assertFieldText,
  joinFields,
  type MarketPrice,
  parsePriceMessage,
  type SignedPriceMessage,
  trailingFields,
} from "./priceMessage.js";

/** The JSON body that a provider answers with. `signature` is hex without 0x. */
export type PriceReply = { data: Record<string, string | number>[]; signature: string };

const fieldNames = (version: 1 | 2) => ["marketId", "price", "nonce", ...trailingFields[version]];
const TEXT_FIELDS = ["marketId", "nonce", "marketStatus"];

/** For a server. A price or time is a JSON number if that keeps its signed text, and a string otherwise. */
export function toPriceReply({ message, signature }: SignedPriceMessage): PriceReply {
  const entries = message.split(",");
  const data = parsePriceMessage(message).map(({ version }, index) => {
    const names = fieldNames(version);
    const fields = (entries[index] ?? "").split("-").slice(-names.length);
    return Object.fromEntries(names.map((name, position) => [name, toJsonValue(name, fields[position] ?? "")]));
  });
  return { data, signature: signature.slice(2) };
}

/**
 * Rebuilds the signed message from a provider's parsed JSON. An entry with `createdAt` and no `marketStatus` is taken
 * as version 1. The signature is not checked: `verifyBlsMessage` does that.
 */
export function parsePriceReply(reply: unknown): SignedPriceMessage & { prices: MarketPrice[] } {
  const { data, signature } = toRecord(reply);
  if (!Array.isArray(data) || data.length === 0) throw new InvalidArgumentError("reply.data", "must list prices.");
  if (typeof signature !== "string" || !/^[0-9a-f]{192}$/i.test(signature)) {
    throw new InvalidArgumentError("reply.signature", "must be 96 bytes in hex, without 0x.");
  }
  const message = data.map((entry, index) => toEntry(toRecord(entry), `reply.data[${index}]`)).join(",");
  return { message, signature: `0x${signature}` satisfies Hex, prices: parsePriceMessage(message) };
}

function toJsonValue(name: string, text: string): string | number {
  const number = Number(text);
  return !TEXT_FIELDS.includes(name) && String(number) === text && number <= Number.MAX_SAFE_INTEGER ? number : text;
}

function toRecord(value: unknown): Record<string, unknown> {
  return typeof value === "object" ? { ...value } : {};
}

function toEntry(entry: Record<string, unknown>, path: string): string {
  const version = "createdAt" in entry && !("marketStatus" in entry) ? 1 : 2;
  const fields = fieldNames(version).map((name) => {
    const value = entry[name];
    const text = typeof value === "number" ? toPlainDecimal(`${path}.${name}`, value) : value;
    assertFieldText(`${path}.${name}`, text);
    return text;
  });
  return joinFields(version, fields);
}

/** JavaScript writes a small number as "1e-7", which no message can hold. */
function toPlainDecimal(argument: string, value: number): string {
  if (value > Number.MAX_SAFE_INTEGER) {
    throw new InvalidArgumentError(argument, "is too large for a JSON number to keep its digits. It must be a string.");
  }
  const [, digit, fraction = "", exponent] = /^(\d)(?:\.(\d+))?e-(\d+)$/.exec(String(value)) ?? [];
  return digit ? `0.${"0".repeat(Number(exponent) - 1)}${digit}${fraction}` : String(value);
}
