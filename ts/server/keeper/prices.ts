import { OracleError } from "../../sdk/oracle/errors.js";
import { getFeedPrice, type PriceSource } from "../../sdk/oracle/priceFeed.js";
import { PriceRefusal } from "../prices/PriceRefusal.js";
import type { Keeper } from "./context.js";
import type { Wait } from "./kinds/kind.js";

export const forStoredPrice: Wait = { waitsFor: "A price is on its way to the feed.", isForStore: true };

/** Undefined once the feed has a price that a plan accepts. If this server is the provider, it has one stored. */
export async function awaitPrice({ chain, prices }: Keeper, source: PriceSource): Promise<Wait | undefined> {
  const supplied = prices?.supplies(source)
    ? await prices.updateFeed(chain, source).then(() => forStoredPrice, toWait)
    : undefined;
  try {
    await getFeedPrice(chain.client, source);
    return undefined;
  } catch (error) {
    if (!(error instanceof OracleError)) throw error;
    return supplied ?? { waitsFor: error.shortMessage };
  }
}

/** A source that is down is no fault of the job's. */
export function toWait(error: unknown): Wait {
  if (error instanceof PriceRefusal) return { waitsFor: error.message };
  throw error;
}
