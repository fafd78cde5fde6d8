import type { Hash } from "viem";
import { getBlock, getContractEvents, readContract } from "viem/actions";
import { dcaExtensionAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { type DcaPlan, getDcaPlan, listDcaPlans } from "../../sdk/dca/plans.js";
import { useChainQuery } from "../core/useChainQuery.js";
import { type DcaQuoteParameters, getDcaQuote } from "./getDcaQuote.js";

/** `amountOut` is in the bought token, `tip` in the sold one, and `time` in seconds. */
export type DcaRun = { amountOut: bigint; tip: bigint; time: number; transactionHash: Hash };

const dca = { address: addresses.dca, abi: dcaExtensionAbi } as const;
const recentCount = 10;

/** Newest first: every active or paused plan, and those among the last ten that have ended. */
export function useDcaPlans() {
  return useChainQuery(["dcaPlans"], async ({ client, account }): Promise<DcaPlan[]> => {
    const lastId = await readContract(client, { ...dca, functionName: "lastPlanId", args: [account] });
    if (lastId === 0n) return [];
    const live = await listDcaPlans(client, { account });
    const endedIds = Array.from({ length: recentCount }, (_, age) => lastId - BigInt(age)).filter(
      (id) => id > 0n && !live.some((plan) => plan.id === id),
    );
    const ended = await Promise.all(endedIds.map((id) => getDcaPlan(client, { account, id })));
    return [...live, ...ended.filter((plan) => plan !== undefined)].sort((one, other) => Number(other.id - one.id));
  });
}

/** A plan's last ten swaps, newest first. Pass `fromBlock` if your node limits log searches. */
export function useDcaRuns({ id, fromBlock = 0n }: { id: bigint; fromBlock?: bigint | undefined }) {
  return useChainQuery(["dcaRuns", id, fromBlock], async ({ client, account }): Promise<DcaRun[]> => {
    const args = { account, id };
    const events = await getContractEvents(client, { ...dca, eventName: "PlanRun", args, fromBlock, strict: true });
    return Promise.all(
      events
        .slice(-recentCount)
        .reverse()
        .map(async ({ args: { amountOut, tip }, blockHash, blockTimestamp, transactionHash }) => {
          const time = blockTimestamp ?? (await getBlock(client, { blockHash })).timestamp;
          return { amountOut, tip, time: Number(time), transactionHash };
        }),
    );
  });
}

/** What one swap would bring now, and the least that the feed's price would let it bring. */
export function useDcaQuote(parameters: DcaQuoteParameters) {
  return useChainQuery(["dcaQuote", parameters], ({ client }) => getDcaQuote(client, parameters));
}
