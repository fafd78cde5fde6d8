import { OracleError } from "../../sdk/oracle/errors.js";
import { getFeedPrice, getFeedTimestamp, type PriceSource } from "../../sdk/oracle/priceFeed.js";
import type { ServedChain } from "../chains/connectChain.js";
import { PriceRefusal } from "../prices/PriceRefusal.js";
import type { Prices } from "../prices/Prices.js";
import type { Keeper } from "./context.js";
import type { OnStore, Wait } from "./kinds/kind.js";

export const forStoredPrice: Wait = { waitsFor: "A price is on its way to the feed.", isForStore: true };

/** Undefined once the feed has a price that a plan accepts. If this server is the provider, it has one stored. */
export async function awaitPrice(
  { chain, prices }: Keeper,
  source: PriceSource,
  onStore: OnStore,
): Promise<Wait | undefined> {
  const supplied = prices?.supplies(source) ? await refresh(chain, prices, source, onStore).catch(toWait) : undefined;
  try {
    await getFeedPrice(chain.client, source);
    return undefined;
  } catch (error) {
    if (!(error instanceof OracleError)) throw error;
    return supplied ?? { waitsFor: error.shortMessage };
  }
}

async function refresh(chain: ServedChain, prices: Prices, source: PriceSource, onStore: OnStore): Promise<Wait> {
  const before = await getFeedTimestamp(chain.client, source);
  // "fresh" is also the answer for a store that was mined at once.
  const isPending = (await prices.updateFeed(chain, source)) === "pending";
  if (isPending || (await getFeedTimestamp(chain.client, source)) !== before) onStore();
  return forStoredPrice;
}

/** A source that is down is no fault of the job's. */
export function toWait(error: unknown): Wait {
  if (error instanceof PriceRefusal) return { waitsFor: error.message };
  throw error;
}
