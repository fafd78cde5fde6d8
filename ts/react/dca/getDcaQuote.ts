import { type Address, type Client, erc20Abi, parseAbi, zeroAddress } from "viem";
import { readContract } from "viem/actions";
import type { DcaOracle } from "../../sdk/dca/terms.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { previewOraclePrice } from "../../sdk/oracle/provider.js";
import type { WalletSiteMarket } from "../../sdk/site/config.js";

/** One Uniswap v3 pool, and the feed that prices its pair. */
export type DcaMarket = WalletSiteMarket;

export type DcaQuoteParameters = {
  market: DcaMarket;
  amountIn: bigint;
  /** How far below the feed's price a swap may end, beyond the pool's fee. Defaults to 100, which is 1%. */
  toleranceBps?: number | undefined;
};

/** Amounts are in the bought token, for one swap made now. */
export type DcaQuote = {
  /** At the pool's present price, less its fee. The swap's own effect on the price comes off this. */
  expectedOut: bigint;
  /** What the feed's price would demand. Missing if the market has no feed. */
  minimumOut: bigint | undefined;
  /** The plan's `oracle` term. */
  oracle: DcaOracle | undefined;
  /**
   * `poolBelowMinimum`: no swap would be made now. `feedFarBelowPool`: the minimum would protect little, as when the
   * feed is for another pair or the wrong way round.
   */
  problem: "poolBelowMinimum" | "feedFarBelowPool" | undefined;
};

const bps = 10_000n;
const millionths = 1_000_000n;
const wholePrice = 10n ** 18n;
/** Long enough for a keeper to store a price and then swap, and too short to wait for a better one. */
const maxPriceAge = 120;
/** How far the pool may lie above the feed before the feed is doubted. */
const maxGapBps = 1_000n;

const uniswapAbi = parseAbi([
  "function factory() view returns (address)",
  "function getPool(address, address, uint24) view returns (address)",
  "function slot0() view returns (uint160 sqrtPriceX96)",
]);

/** The contract does not check that a feed fits a route, so this compares the two. `client` must be a Mortise server's. */
export async function getDcaQuote(client: Client, parameters: DcaQuoteParameters): Promise<DcaQuote> {
  const { market, amountIn, toleranceBps = 100 } = parameters;
  const oracle = market.oracle && {
    ...market.oracle,
    maxAge: maxPriceAge,
    slippageBps: Math.ceil(market.fee / 100) + toleranceBps,
  };
  const [expectedOut, atFeed] = await Promise.all([
    getPoolAmount(client, market, amountIn),
    oracle && getFeedAmount(client, market, oracle, amountIn),
  ]);
  if (!oracle || atFeed === undefined) return { expectedOut, minimumOut: undefined, oracle, problem: undefined };

  const minimumOut = divideUp(atFeed * (bps - BigInt(oracle.slippageBps)), bps);
  if (expectedOut < minimumOut) return { expectedOut, minimumOut, oracle, problem: "poolBelowMinimum" };
  const isFarBelow = expectedOut * bps > atFeed * (bps + maxGapBps);
  return { expectedOut, minimumOut, oracle, problem: isFarBelow ? "feedFarBelowPool" : undefined };
}

async function getPoolAmount(client: Client, { router, sell, buy, fee }: DcaMarket, amountIn: bigint): Promise<bigint> {
  const abi = uniswapAbi;
  const factory = await readContract(client, { address: router, abi, functionName: "factory" });
  const pool = await readContract(client, { address: factory, abi, functionName: "getPool", args: [sell, buy, fee] });
  const sqrtPrice =
    pool === zeroAddress ? 0n : await readContract(client, { address: pool, abi, functionName: "slot0" });
  if (sqrtPrice === 0n) throw new InvalidArgumentError("market", "names a pool that does not exist or has no price.");

  const afterFee = (amountIn * (millionths - BigInt(fee))) / millionths;
  // A pool prices the token with the lower address in the other, as a square root with 96 binary places.
  return BigInt(sell) < BigInt(buy) ? (afterFee * sqrtPrice ** 2n) >> 192n : (afterFee << 192n) / sqrtPrice ** 2n;
}

/** As `Prices` converts on chain. */
async function getFeedAmount(client: Client, { sell, buy }: DcaMarket, oracle: DcaOracle, amountIn: bigint) {
  const getUnit = async (address: Address) =>
    10n ** BigInt(await readContract(client, { address, abi: erc20Abi, functionName: "decimals" }));
  const [{ price }, unitIn, unitOut] = await Promise.all([
    previewOraclePrice(client, oracle),
    getUnit(sell),
    getUnit(buy),
  ]);
  return oracle.sells === "base"
    ? divideUp(amountIn * price * unitOut, wholePrice * unitIn)
    : divideUp(amountIn * wholePrice * unitOut, price * unitIn);
}

function divideUp(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}
