import type { ServedChain } from "../chains/connectChain.js";
import { UnavailableError } from "../chains/UnavailableError.js";

export interface Fees {
  maxFeePerGas: bigint;
  maxPriorityFeePerGas: bigint;
}

export interface Market {
  baseFee: bigint;
  tip: bigint;
  blockGasLimit: bigint;
}

export const min = (a: bigint, b: bigint) => (a < b ? a : b);
export const max = (a: bigint, b: bigint) => (a > b ? a : b);

export async function readMarket({ id, client }: ServedChain): Promise<Market> {
  const [block, tip] = await Promise.all([client.getBlock(), client.estimateMaxPriorityFeePerGas()]);
  if (block.baseFeePerGas === null) throw new UnavailableError(`The node of chain ${id}`, "It reports no base fee.");
  return { baseFee: block.baseFeePerGas, tip, blockGasLimit: block.gasLimit };
}

/** Leaves room for the base fee to double. */
export function offer({ baseFee, tip }: Market, cap: bigint): Fees {
  return { maxFeePerGas: min(2n * baseFee + tip, cap), maxPriorityFeePerGas: min(tip, cap) };
}

/** Nodes commonly take a replacement only if both of its fees are a tenth higher. This adds an eighth. */
export const outbid = (fee: bigint) => fee + fee / 8n + 1n;

/** Fees that replace `previous` and meet the market, or undefined if `cap` leaves no room to replace it. */
export function raise(previous: Fees, market: Market, cap: bigint): Fees | undefined {
  if (outbid(previous.maxFeePerGas) > cap) return undefined;
  const offered = offer(market, cap);
  return {
    maxFeePerGas: max(outbid(previous.maxFeePerGas), offered.maxFeePerGas),
    maxPriorityFeePerGas: max(outbid(previous.maxPriorityFeePerGas), offered.maxPriorityFeePerGas),
  };
}
