import type { Address, Hex, PrivateKeyAccount } from "viem";
import { z } from "zod";
import { getBlsPublicKey } from "../../sdk/index.js";
import { address } from "../api/fields.js";
import { readChainSettings } from "../chains/settings.js";
import { signingKey, wholeNumber } from "../settings/fields.js";
import { SettingsError, type SettingsReader } from "../settings/SettingsReader.js";
import { type MarketSettings, marketWords, toMarket } from "./marketSetting.js";

export interface SubscriptionSettings {
  chainId: number;
  oracle: Address;
  privateKey: Hex;
  publicKey: Hex;
}

export interface PriceSettings {
  markets: MarketSettings[];
  /** Signs values for the OracleEntrypoint. */
  signer: PrivateKeyAccount | undefined;
  subscriptions: SubscriptionSettings | undefined;
  clock: "wall" | "chain";
  storesPerDay: number;
  storeWaitMs: number;
}

const marketPrefix = "MORTISE_MARKET_";

const blsKey = z.string().transform((text, context) => {
  const privateKey = text.replace(/^(0x)?/i, "0x") as Hex;
  try {
    return { privateKey, publicKey: getBlsPublicKey(privateKey) };
  } catch {
    context.addIssue("must be a private key of 64 hexadecimal digits");
    return z.NEVER;
  }
});

const clock = z
  .string()
  .toLowerCase()
  .pipe(z.enum(["wall", "chain"], "must be wall or chain"));

/** Undefined without a market. The other settings are checked either way. */
export function readPriceSettings(read: SettingsReader): PriceSettings | undefined {
  const chainIds = readChainSettings(read).map(({ id }) => id);
  const settings = {
    markets: readMarkets(read, chainIds),
    signer: read.one("MORTISE_PRICE_SIGNER_KEY", signingKey.optional()),
    subscriptions: readSubscriptions(read, chainIds),
    clock: read.one("MORTISE_PRICE_CLOCK", clock.default("wall")),
    storesPerDay: read.one("MORTISE_PRICE_STORES_PER_DAY", wholeNumber(0, 1_000_000).default(200)),
    storeWaitMs: 1000 * read.one("MORTISE_PRICE_STORE_WAIT_SECONDS", wholeNumber(0, 120).default(30)),
  };
  if (settings.markets.some(({ fee }) => fee !== undefined)) {
    for (const name of ["MORTISE_PRICE_SIGNER_KEY", "MORTISE_RELAYER_KEY"]) {
      if (!read.one(name, z.string().optional())) throw new SettingsError(`${name} is not set, and fee= needs it.`);
    }
  }
  if (settings.markets.length > 0) return settings;
  if (!settings.signer && !settings.subscriptions) return undefined;
  throw new SettingsError(`A key for prices is set, but no market is. Add one, such as ${marketPrefix}ETH_USD.`);
}

function readMarkets(read: SettingsReader, chainIds: number[]): MarketSettings[] {
  const markets: MarketSettings[] = [];
  for (const [name, words] of read.family(marketPrefix, marketWords)) {
    const refuse = (problem: string) => new SettingsError(`${marketPrefix}${name} ${problem}.`);
    if (!/^\w{1,64}$/.test(name)) throw refuse(`must end in a name, as ${marketPrefix}ETH_USD does`);
    const market = toMarket(name, words);
    if (markets.some(({ id, dataKey }) => id === market.id || dataKey === market.dataKey)) {
      throw refuse("has the id or the key of another market");
    }
    if ("chain" in market.source && !chainIds.includes(market.source.chain)) {
      throw refuse("names a chain that has no MORTISE_NODE_URL_<ID>");
    }
    markets.push(market);
  }
  return markets.sort((a, b) => a.id.localeCompare(b.id));
}

/** A request names no oracle and no chain, so a server answers for one. */
function readSubscriptions(read: SettingsReader, chainIds: number[]): SubscriptionSettings | undefined {
  const key = read.one("MORTISE_PRICE_BLS_KEY", blsKey.optional());
  const oracle = read.one("MORTISE_PRICE_ORACLE", address.optional());
  const named = read.one("MORTISE_PRICE_ORACLE_CHAIN", wholeNumber(1, 2 ** 32 - 1).optional());
  if (!key && !oracle) return undefined;
  if (!key || !oracle) throw new SettingsError("MORTISE_PRICE_BLS_KEY and MORTISE_PRICE_ORACLE must be set together.");
  const chainId = named ?? (chainIds.length === 1 ? chainIds[0] : undefined);
  if (chainId !== undefined && chainIds.includes(chainId)) return { chainId, oracle, ...key };
  throw new SettingsError("MORTISE_PRICE_ORACLE_CHAIN must be the id of a chain that has a MORTISE_NODE_URL_<ID>.");
}
