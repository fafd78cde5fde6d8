import { decodeFunctionData, type Hex, isAddressEqual } from "viem";
import { stopLossAbi as abi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import type { SignedStrategy } from "../../../sdk/strategies/signStrategy.js";
import type { Keeper } from "../context.js";
import { forStoredPrice, toWait } from "../prices.js";
import type { Wait } from "./kind.js";

/** One, squared, with a price's 18 decimals. */
const unitSquared = 10n ** 36n;

/**
 * For an unmet stop-loss on one of this server's markets: has the price stored if that would meet it. So a stop-loss
 * costs no gas while it waits.
 */
export async function priceStopLoss({ chain, prices }: Keeper, signed: SignedStrategy): Promise<Wait | undefined> {
  const { trigger, triggerData = "0x" } = signed;
  const question = trigger && isAddressEqual(trigger, addresses.stopLoss) ? readQuestion(triggerData) : undefined;
  if (!question) return undefined;
  const [{ feed, source, sellsQuote }, threshold] = question;
  if (!isAddressEqual(feed, addresses.priceFeed) || !prices?.supplies(source)) return undefined;
  try {
    const { price } = await prices.market(source.dataKey).read();
    if ((sellsQuote ? (unitSquared + price - 1n) / price : price) > threshold) return undefined;
    // The feed's price may be young enough, but it is from before the fall.
    await prices.updateFeed(chain, { ...source, maxAge: 0 });
    return forStoredPrice;
  } catch (error) {
    return toWait(error);
  }
}

function readQuestion(data: Hex) {
  try {
    const call = decodeFunctionData({ abi, data });
    return call.functionName === "hasFallen" ? call.args : undefined;
  } catch {
    return undefined;
  }
}
