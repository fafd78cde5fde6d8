import { type ContractFunctionReturnType, zeroAddress, zeroHash } from "viem";
import type { dcaExtensionAbi } from "../../bindings/abis.js";
import {
  assertAmount,
  assertCount,
  assertNotZero,
  assertSlippage,
  assertTime,
  assertUint,
} from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertPriceSource, type PriceSource } from "../oracle/priceFeed.js";
import { assertSwapRoute, type SwapRoute } from "../swaps/route.js";
import { assertSoldSide, type SoldSide } from "../swaps/side.js";

export type DcaOracle = PriceSource & {
  sells: SoldSide;
  /** How far below the oracle's amount a swap may end, in hundredths of a percent. It must cover the pools' fees. */
  slippageBps: number;
};

/** Times are in Unix seconds. Give `minAmountOut`, `oracle` or both: the higher minimum applies. */
export type DcaTerms = {
  route: SwapRoute;
  /** What each swap sells. */
  amountIn: bigint;
  /** The most that a runner may take for a swap, in the sold token and on top of `amountIn`. Defaults to 0. */
  maxTip?: bigint | undefined;
  /** In seconds. */
  period: number;
  /** When the first period begins. Defaults to the plan's creation. */
  start?: number | undefined;
  /** The first second in which no swap is made. */
  end?: number | undefined;
  /** A missed period does not count. */
  maxSwaps?: number | undefined;
  /** The least that each swap must bring, in the bought token. */
  minAmountOut?: bigint | undefined;
  oracle?: DcaOracle | undefined;
};

export type PlanStruct = ContractFunctionReturnType<typeof dcaExtensionAbi, "view", "getPlan">;
type TermsStruct = PlanStruct["terms"];

const noOracle = { slippageBps: 0, sellsBase: false, source: { provider: zeroAddress, dataKey: zeroHash, maxAge: 0 } };

export function toTermsStruct(terms: DcaTerms): TermsStruct {
  const { route, amountIn, maxTip = 0n } = terms;
  assertSwapRoute(route);
  assertAmount("amountIn", amountIn, 128);
  assertUint("maxTip", maxTip, 128);
  return { route, amountIn, maxTip, schedule: toSchedule(terms), floor: toFloor(terms) };
}

export function fromTermsStruct({ route, amountIn, maxTip, schedule, floor }: TermsStruct) {
  const { source, slippageBps, sellsBase, minAmountOut } = floor;
  const oracle: DcaOracle = { ...source, slippageBps, sells: sellsBase ? "base" : "quote" };
  return {
    route,
    amountIn,
    maxTip,
    period: schedule.period,
    start: schedule.start,
    end: schedule.end || undefined,
    maxSwaps: schedule.maxSwaps || undefined,
    minAmountOut: minAmountOut || undefined,
    oracle: source.provider === zeroAddress ? undefined : oracle,
  } satisfies DcaTerms;
}

function toSchedule({ start, period, end, maxSwaps }: DcaTerms): TermsStruct["schedule"] {
  assertCount("period", period, 32);
  // The contract reads zero as no limit, which is the opposite of what a caller who passes it may mean.
  if (maxSwaps !== undefined) assertCount("maxSwaps", maxSwaps, 32);
  if (start !== undefined) assertTime("start", start);
  if (end !== undefined) {
    assertTime("end", end);
    if (end <= (start ?? 0)) throw new InvalidArgumentError("end", "must be after the start.");
  }
  return { start: start ?? 0, period, end: end ?? 0, maxSwaps: maxSwaps ?? 0 };
}

function toFloor({ minAmountOut = 0n, oracle }: DcaTerms): TermsStruct["floor"] {
  assertUint("minAmountOut", minAmountOut, 128);
  if (!oracle) {
    if (minAmountOut === 0n) throw new InvalidArgumentError("minAmountOut", "must be above zero without an `oracle`.");
    return { minAmountOut, ...noOracle };
  }
  const { provider, dataKey, maxAge, sells, slippageBps } = oracle;
  assertPriceSource(oracle);
  assertNotZero("maxAge", maxAge);
  assertSlippage("slippageBps", slippageBps);
  assertSoldSide(sells);
  return { minAmountOut, slippageBps, sellsBase: sells === "base", source: { provider, dataKey, maxAge } };
}
