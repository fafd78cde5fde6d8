import { type Address, ContractFunctionRevertedError, erc20Abi, isAddressEqual, parseAbi } from "viem";
import { listCauses } from "../../../sdk/errors/causes.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Clock } from "../clock.js";
import type { PoolSettings } from "../marketSetting.js";
import { type Source, SourceError } from "./Source.js";

const abi = parseAbi([
  "function token0() view returns (address)",
  "function token1() view returns (address)",
  "function liquidity() view returns (uint128)",
  "function slot0() view returns (uint160 sqrtPriceX96, int24 tick, uint16 observationIndex)",
  "function observations(uint256 index) view returns (uint32 blockTimestamp)",
  "function observe(uint32[] secondsAgos) view returns (int56[] tickCumulatives)",
]);

const highestTick = 887_272n;
/** The unit of the fixed-point numbers here. */
const one = 10n ** 60n;

/** The geometric mean of a Uniswap v3 pool's price over a window that ends at the latest block. */
export function toPoolSource(chain: ServedChain, clock: Clock, settings: PoolSettings): Source {
  const { client } = chain;
  const { pool: address, window, maxIdle } = settings;
  let pair: Awaited<ReturnType<typeof readPair>> | undefined;
  return {
    description: `the ${window}-second mean of the Uniswap pool ${address} on chain ${chain.id}`,
    async read() {
      pair ??= await readPair(chain, settings);
      const [block, leadMs] = await Promise.all([client.getBlock(), clock.leadMs(chain)]);
      const pool = { abi, address, blockNumber: block.number };
      const [[before, now], liquidity, [, , index]] = await Promise.all([
        client.readContract({ ...pool, functionName: "observe", args: [[window, 0]] }).catch(explainShortHistory),
        client.readContract({ ...pool, functionName: "liquidity" }),
        client.readContract({ ...pool, functionName: "slot0" }),
      ]);
      if (liquidity === 0n) throw new SourceError("The pool has no liquidity at its price.");
      const movedAt = await client.readContract({ ...pool, functionName: "observations", args: [BigInt(index)] });
      const idle = Number(BigInt.asUintN(32, block.timestamp - BigInt(movedAt)));
      if (idle > maxIdle) throw new SourceError(`The pool has not moved for ${idle} seconds.`);

      if (before === undefined || now === undefined) throw new SourceError("The pool gave no observations.");
      // The pool's sum of ticks is allowed to overflow.
      const ticks = BigInt.asIntN(56, now - before);
      const ratio = toRatio((pair.isBaseFirst ? ticks : -ticks) / BigInt(window));
      const price = (ratio * pair.baseUnit * 10n ** 18n) / (pair.quoteUnit * one);
      return { price, timestampMs: Number(block.timestamp) * 1000 - leadMs };
    },
  };
}

async function readPair({ client }: ServedChain, { pool: address, base }: PoolSettings) {
  const [token0, token1] = await Promise.all([
    client.readContract({ abi, address, functionName: "token0" }),
    client.readContract({ abi, address, functionName: "token1" }),
  ]);
  const isBaseFirst = isAddressEqual(base, token0);
  if (!isBaseFirst && !isAddressEqual(base, token1)) throw new SourceError("base= is not one of the pool's tokens.");
  const unitOf = async (token: Address) =>
    10n ** BigInt(await client.readContract({ abi: erc20Abi, address: token, functionName: "decimals" }));
  return { isBaseFirst, baseUnit: await unitOf(base), quoteUnit: await unitOf(isBaseFirst ? token1 : token0) };
}

function explainShortHistory(error: unknown): never {
  const isShort = listCauses(error).some(
    (cause) => cause instanceof ContractFunctionRevertedError && cause.reason === "OLD",
  );
  throw isShort ? new SourceError("The pool's observations do not reach back over the window.") : error;
}

/** 1.0001 to the power of `tick`, by repeated squaring. */
function toRatio(tick: bigint): bigint {
  if (tick < 0n) return (one * one) / toRatio(-tick);
  if (tick > highestTick) throw new SourceError("The pool's mean tick is out of range.");
  let ratio = one;
  for (let rest = tick, power = one + one / 10_000n; rest > 0n; rest >>= 1n, power = (power * power) / one) {
    if (rest & 1n) ratio = (ratio * power) / one;
  }
  return ratio;
}
