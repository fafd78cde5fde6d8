import { formatUnits } from "viem";
import { plainText } from "./plainText.js";

export type Asset = { symbol: string; decimals: number };

/** Every digit, unless `maxDecimals` cuts the fraction short. It never rounds up, and never shows dust as zero. */
export function formatNumber(value: bigint, decimals: number, maxDecimals = decimals): string {
  const [whole = "0", fraction = ""] = formatUnits(value, decimals).split(".");
  const shown = fraction.slice(0, maxDecimals).replace(/0+$/, "");
  if (value > 0n && whole === "0" && shown === "") return `< ${formatUnits(1n, maxDecimals)}`;
  const grouped = whole.replace(/\B(?=(\d{3})+$)/g, ",");
  return shown === "" ? grouped : `${grouped}.${shown}`;
}

export function formatAmount(value: bigint, asset: Asset, maxDecimals?: number): string {
  return `${formatNumber(value, asset.decimals, maxDecimals)} ${plainText(asset.symbol)}`;
}

/** The amount as a field holds it, spelt so that `parseAmount` need not ask what it means. */
export function toFieldText(value: bigint, decimals: number): string {
  const text = formatUnits(value, decimals);
  return /^[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text;
}
