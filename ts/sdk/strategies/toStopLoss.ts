import { type Address, encodeFunctionData, zeroAddress, zeroHash } from "viem";
import { stopLossAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { assertAmount, assertNonZeroAddress, assertNotZero, assertSlippage, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertPriceSource, type PriceSource } from "../oracle/priceFeed.js";
import { assertSwapRoute, type SwapRoute } from "../swaps/route.js";
import { assertSoldSide, type SoldSide } from "../swaps/side.js";
import type { Strategy } from "./strategy.js";

export type StopLossParameters = {
  /** From `toSwapRoute`. It starts with the token for sale. */
  route: SwapRoute;
  /** The most to sell. An account that holds less sells what it has. */
  amount: bigint;
  /** The oracle's price for the pair, and how many seconds old it may be. */
  source: PriceSource;
  /** Which side of that pair is for sale. Defaults to "base". */
  sells?: SoldSide | undefined;
  /** Sell once one whole token is worth this or less in the other, with 18 decimals. */
  threshold: bigint;
  /** The least to accept for the whole of `amount`. Give this, `slippageBps` or both. */
  minAmountOut?: bigint | undefined;
  /** How far below the oracle's price the sale may fall, in hundredths of a percent. The pool's fee counts. */
  slippageBps?: number | undefined;
  /** Defaults to Mortise's price feed. */
  feed?: Address | undefined;
  /** Defaults to Mortise's `StopLoss`. */
  stopLoss?: Address | undefined;
};

const noMarket = {
  feed: zeroAddress,
  source: { provider: zeroAddress, dataKey: zeroHash, maxAge: 0 },
  sellsQuote: false,
};

/** A triggered, delegatecalled strategy, for `signStrategy`. */
export function toStopLoss(parameters: StopLossParameters): Strategy {
  const { route, amount, threshold, minAmountOut = 0n, slippageBps, stopLoss = addresses.stopLoss } = parameters;
  assertNonZeroAddress("stopLoss", stopLoss);
  assertSwapRoute(route);
  assertAmount("amount", amount, 256);
  assertAmount("threshold", threshold, 256);
  assertUint("minAmountOut", minAmountOut, 256);
  if (slippageBps === undefined && minAmountOut === 0n) {
    throw new InvalidArgumentError(
      "minAmountOut",
      "or `slippageBps` is required, or a keeper could take the proceeds.",
    );
  }
  if (slippageBps !== undefined) assertSlippage("slippageBps", slippageBps);
  const market = toMarket(parameters);
  const floor = slippageBps === undefined ? { market: noMarket, maxSlippage: 0 } : { market, maxSlippage: slippageBps };
  return {
    operation: "delegatecall",
    strategy: stopLoss,
    strategyData: encodeFunctionData({
      abi,
      functionName: "sell",
      args: [{ route, amount, minimumOut: minAmountOut, ...floor }],
    }),
    trigger: stopLoss,
    triggerData: encodeFunctionData({ abi, functionName: "hasFallen", args: [market, threshold] }),
  };
}

function toMarket({ feed = addresses.priceFeed, source, sells = "base" }: StopLossParameters) {
  assertNonZeroAddress("feed", feed);
  if (!source) throw new InvalidArgumentError("source", "is required: it names the price to watch.");
  assertPriceSource(source);
  assertNotZero("maxAge", source.maxAge);
  assertSoldSide(sells);
  return { feed, source, sellsQuote: sells === "quote" };
}
