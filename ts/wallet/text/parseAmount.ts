import { maxUint256, parseUnits } from "viem";
import type { Asset } from "./formatAmount.js";
import { plainText } from "./plainText.js";

export type ParsedAmount =
  | { kind: "empty" }
  | { kind: "invalid"; reason: string }
  /** `sign` is a currency sign that was dropped. Nothing is converted, so the user should be told. */
  | { kind: "amount"; value: bigint; sign?: string | undefined }
  /** The separator of "1,234" or "1.234" may mark thousands or decimals. The asset may be too coarse for the latter. */
  | { kind: "ambiguous"; asThousands: bigint; asDecimal: bigint | undefined; sign?: string | undefined };

type Digits = { whole: string; fraction: string };

/** The zeros of the fullwidth, Arabic, Persian and Devanagari digits. NFKC is no use here: it turns 10² into 102. */
const zeros = [0xff10, 0x660, 0x6f0, 0x966];
const separators: Record<string, string> = { "，": ",", "．": ".", "٫": ".", "٬": " ", "'": " ", "’": " ", _: " " };

/** Reads an amount of `asset` as people type and paste it. It never guesses between two readings, and never rounds. */
export function parseAmount(input: string, asset: Asset): ParsedAmount {
  const text = [...plainText(input)].map(toAscii).join("").replace(/\s+/g, " ").trim();
  if (text === "") return { kind: "empty" };
  const symbol = plainText(asset.symbol);
  const bare = withoutSymbol(text, symbol);
  const [, before, number = "", after] = /^(?:(?:US)?(\p{Sc}) ?)?(.*?)(?: ?(\p{Sc}))?$/u.exec(bare) ?? [];
  const sign = before ?? after;

  if (/^[-−–(]/.test(number)) return invalid("An amount cannot be negative.");
  if (/\p{L}/u.test(number)) return invalid(`Enter the amount in ${symbol}, in digits only.`);
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(number)) {
    const [whole = "", fraction = ""] = number.split(/[.,]/);
    const asThousands = parseUnits(whole + fraction, asset.decimals);
    return { kind: "ambiguous", asThousands, asDecimal: toUnits({ whole, fraction }, asset.decimals), sign };
  }

  const digits = readDigits(number);
  if (!digits) return invalid("This is not an amount. Write it like 1250.50.");
  const value = toUnits(digits, asset.decimals);
  if (value === undefined) return invalid(`${symbol} has at most ${asset.decimals} decimal places.`);
  if (value > maxUint256) return invalid("This amount is too large.");
  return { kind: "amount", value, sign };
}

function invalid(reason: string): ParsedAmount {
  return { kind: "invalid", reason };
}

function toAscii(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const zero = zeros.find((first) => code >= first && code <= first + 9);
  return zero === undefined ? (separators[character] ?? character) : String(code - zero);
}

function withoutSymbol(text: string, symbol: string): string {
  // A symbol with no letter, which any token may choose, would eat part of the number.
  if (!/^\p{L}/u.test(symbol)) return text;
  const matches = (part: string) => part.toLowerCase() === symbol.toLowerCase();
  if (matches(text.slice(-symbol.length))) return text.slice(0, -symbol.length).trim();
  if (matches(text.slice(0, symbol.length))) return text.slice(symbol.length).trim();
  return text;
}

function readDigits(number: string): Digits | undefined {
  if (!/\d/.test(number)) return undefined;
  // The last dot or comma is the decimal mark, unless it occurs twice.
  const [, head, mark = "", fraction = ""] = /^(.*)([.,])(\d*)$/.exec(number) ?? [];
  const hasFraction = head !== undefined && !head.includes(mark);
  const whole = hasFraction ? head : number;
  if (!isWholeNumber(whole)) return undefined;
  return { whole: whole.replace(/\D/g, ""), fraction: hasFraction ? fraction : "" };
}

/** Ungrouped, in threes, or in the Indian way (12,34,567), with one kind of separator. */
function isWholeNumber(text: string): boolean {
  return (
    /^\d*$/.test(text) || /^[1-9]\d{0,2}([., ])\d{3}(\1\d{3})*$/.test(text) || /^[1-9]\d?(,\d\d)+,\d{3}$/.test(text)
  );
}

function toUnits({ whole, fraction }: Digits, decimals: number): bigint | undefined {
  const significant = fraction.replace(/0+$/, "");
  return significant.length > decimals ? undefined : BigInt(`0${whole}${significant.padEnd(decimals, "0")}`);
}
