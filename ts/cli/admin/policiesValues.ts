import { parseUnits } from "viem/utils";
import { isSolana } from "../../server/policies/accounts.js";
import { CliError } from "../CliError.js";

interface Coin {
  decimals: Record<string, number>;
  smallest: string;
  examples: string;
}

const ether: Coin = {
  decimals: { eth: 18, ether: 18, gwei: 9, wei: 0 },
  smallest: "wei",
  examples: "0.1eth, 5gwei or 1000wei",
};
const sol: Coin = {
  decimals: { sol: 9, lamports: 0, lamport: 0 },
  smallest: "lamports",
  examples: "0.5sol or 5000lamports",
};

/** Turns amounts, counts and dates as people write them into the server's forms. */
export function spellOut(rules: Record<string, unknown>, chain: unknown): Record<string, unknown> {
  const coin = isSolana(String(chain)) ? sol : ether;
  return Object.fromEntries(Object.entries(rules).map(([rule, value]) => [rule, readValue(rule, value, coin)]));
}

function readValue(rule: string, value: unknown, coin: Coin): unknown {
  if (Array.isArray(value)) return value.map((item) => (typeof item === "string" ? item.trim() : item));
  if (rule.endsWith("Usd") && typeof value === "number") return String(value);
  return typeof value === "string" ? readText(rule, value, coin) : value;
}

function readText(rule: string, given: string, coin: Coin): unknown {
  const text = given.trim();
  if (rule === "period") return text.toLowerCase();
  if (rule.startsWith("maxCount")) return /^\d+$/.test(text) ? Number(text) : text;
  if (rule.endsWith("Usd")) return text.replace(/^\$\s*/, "").replace(/^\./, "0.");
  if (rule.startsWith("max")) return readAmount(rule, text, coin);
  return rule.endsWith("At") && /^\d{4}-\d\d-\d\d$/.test(text) ? `${text}T00:00:00Z` : text;
}

/** Without a unit it is in the smallest. Nothing is rounded. */
function readAmount(rule: string, text: string, coin: Coin): string {
  const [, number, fraction = "", unit] = /^(\d+|\d*\.(\d+))\s*([a-z]{3,8})?$/i.exec(text) ?? [];
  const decimals = coin.decimals[unit?.toLowerCase() ?? coin.smallest];
  if (number === undefined || decimals === undefined || fraction.length > decimals) {
    throw new CliError(`${rule}: "${text}" is not a whole number of ${coin.smallest}. Write it like ${coin.examples}.`);
  }
  return String(parseUnits(number, decimals));
}
