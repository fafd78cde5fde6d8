import { ed25519 } from "@noble/curves/ed25519";
import { z } from "zod";
import { usd } from "../policies/usd.js";
import { readPriceSettings } from "../prices/settings.js";
import { httpUrl } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";

export interface SolanaSettings {
  /** By the chain's name in policies, such as `solana:devnet`. */
  nodes: Map<string, URL>;
  /** The seed and then the public key. Without it nothing is signed, but earlier approvals are still settled. */
  key: Uint8Array | undefined;
  /** Dollars for one SOL, as a decimal. */
  usdPrice: string | undefined;
  /** In place of that, the id of a market of the price provider. */
  usdMarket: string | undefined;
}

export const nodePrefix = "MORTISE_SOLANA_RPC_URL_";
export const keyVariable = "MORTISE_SOLANA_FEE_PAYER_KEY";
export const priceVariable = "MORTISE_SOLANA_USD_PRICE";
export const marketVariable = "MORTISE_SOLANA_USD_MARKET";

const base58Digits = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/** Settings are read before the Solana libraries load. The key's public half checks the result. */
function toBytes(text: string): Buffer {
  if (/^\[(\s*\d{1,3}\s*,){63}\s*\d{1,3}\s*\]$/.test(text)) return Buffer.from(text.match(/\d+/g)?.map(Number) ?? []);
  const value = [...text].reduce((sum, digit) => sum * 58n + BigInt(base58Digits.indexOf(digit)), 0n);
  return Buffer.from(value.toString(16).padStart(128, "0"), "hex");
}

const keyPair = z
  .string()
  .transform(toBytes)
  .refine(
    (key) => key.length === 64 && key.subarray(32).equals(ed25519.getPublicKey(key.subarray(0, 32))),
    "must be a key pair of 64 bytes: the JSON array of a solana-keygen file, or base58 as wallets export it",
  );

/** Undefined if no Solana chain is served. */
export function readSolanaSettings(read: SettingsReader): SolanaSettings | undefined {
  const key = read.one(keyVariable, keyPair.optional());
  const usdPrice = read.one(priceVariable, usd.refine((text) => Number(text) > 0, "must be more than 0").optional());
  const usdMarket = read.one(marketVariable, z.string().optional());
  if (usdMarket && usdPrice) throw new SettingsError(`${marketVariable} and ${priceVariable} are both set. Keep one.`);
  if (usdMarket && !readPriceSettings(read)?.markets.some(({ id }) => id === usdMarket)) {
    throw new SettingsError(`${marketVariable} must be the id of a market, as SOL_USD is of MORTISE_MARKET_SOL_USD.`);
  }

  const nodes = new Map<string, URL>();
  for (const [suffix, url] of read.family(nodePrefix, httpUrl)) {
    if (!/^[A-Z0-9_]{1,32}$/.test(suffix)) {
      throw new SettingsError(`${nodePrefix}${suffix} must end in a name in capitals, as ${nodePrefix}DEVNET does.`);
    }
    nodes.set(`solana:${suffix.toLowerCase().replaceAll("_", "-")}`, url);
  }

  if (nodes.size > 0) return { nodes, key, usdPrice, usdMarket };
  if (key) throw new SettingsError(`${keyVariable} is set, but no node is: add one such as ${nodePrefix}DEVNET.`);
  return undefined;
}
