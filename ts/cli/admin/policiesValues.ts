import { parseUnits } from "viem/utils";
import { CliError } from "../CliError.js";

const decimalsOf: Record<string, number> = { eth: 18, ether: 18, gwei: 9, wei: 0 };

/** Turns amounts, counts and dates as people write them into the server's forms. */
export function spellOut(rules: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(rules).map(([rule, value]) => [rule, readValue(rule, value)]));
}

function readValue(rule: string, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => (typeof item === "string" ? item.trim() : item));
  return typeof value === "string" ? readText(rule, value) : value;
}

function readText(rule: string, given: string): unknown {
  const text = given.trim();
  if (rule === "period") return text.toLowerCase();
  if (rule.startsWith("maxCount")) return /^\d+$/.test(text) ? Number(text) : text;
  if (rule.startsWith("max")) return readAmount(rule, text);
  return rule.endsWith("At") && /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text;
}

/** Without a unit it is in the smallest. Nothing is rounded. */
function readAmount(rule: string, text: string): string {
  const [, number, fraction = "", unit] = /^(\d+|\d*\.(\d+))\s*(ether|eth|gwei|wei)?$/i.exec(text) ?? [];
  const decimals = decimalsOf[unit?.toLowerCase() ?? "wei"] ?? 0;
  if (number === undefined || fraction.length > decimals) {
    throw new CliError(`${rule}: "${text}" is not a whole number of wei. Write it like 0.1eth, 5gwei or 1000wei.`);
  }
  return String(parseUnits(number, decimals));
}
