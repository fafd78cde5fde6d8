import { isAddressEqual } from "viem";
import { isContractRefusal } from "../../sdk/errors/causes.js";
import type { ServedChain } from "../chains/connectChain.js";
import { broadcast, type Context } from "./context.js";
import { type Market, outbid, raise } from "./fees.js";
import type { Standing } from "./Ledger.js";
import type { Attempt, TaskRow } from "./tables.js";
import { draftNoOp, ifFound, simulate, worstCost } from "./transactions.js";

export interface Conditions {
  market: Market;
  standing: Standing;
}

const lifetimeMs = 60 * 60 * 1000;
/** Higher fees have not helped by then, so the node objects to something else. */
const attemptsBeforeRefusalCounts = 3;

/** Helps an unmined task on: sends it again, raises its fees, or gives it up for a no-op. */
export async function push(context: Context, chain: ServedChain, task: TaskRow, conditions: Conditions): Promise<void> {
  const { ledger, settings } = context;
  const { market, standing } = conditions;
  const [last] = await ledger.attemptsOf(task);
  if (!last) return;
  const isKnown = await ifFound(chain.client.getTransaction({ hash: last.hash }));
  const isHeld = isKnown !== undefined || (await broadcast(context, chain, last));

  // After a change of key, what the old one signed can only be repeated.
  if (!isAddressEqual(task.from, settings.account.address)) return;
  if (Date.now() - last.createdAt.getTime() < settings.stuckAfterMs) return;
  // A task that only waits for an earlier nonce gains nothing by paying more.
  const isNext = task.nonce === standing.minedCount;
  if (!isNext && last.maxFeePerGas >= market.baseFee + market.tip) return;

  let reason = last.isNoOp ? task.error : null;
  if (isNext && !last.isNoOp) reason = await findReasonToGiveUp(chain, task, last, isHeld, conditions);
  const isNoOp = last.isNoOp || reason !== null;
  // A no-op must be able to replace a call that is at the cap.
  const cap = settings.maxFeePerGas(chain.id);
  const fees = raise(last, market, isNoOp ? outbid(cap) : cap);
  if (!fees) return;

  const draft = isNoOp
    ? await draftNoOp(chain, task.from, fees)
    : { to: task.to, data: task.data, gas: last.gas, ...fees, isNoOp };
  if (worstCost(draft) > standing.balance) return;
  const attempt = await ledger.replace(task, last, draft, reason);
  if (attempt) await broadcast(context, chain, attempt);
}

async function findReasonToGiveUp(
  chain: ServedChain,
  task: TaskRow,
  last: Attempt,
  isHeld: boolean,
  { market, standing }: Conditions,
): Promise<string | null> {
  if (Date.now() - task.createdAt.getTime() > lifetimeMs) return "The transaction was not mined within an hour.";
  if (last.gas > market.blockGasLimit) return "The transaction needs more gas than a block has.";
  if (worstCost(last) > standing.balance) return "The relayer could no longer pay for the transaction.";
  if (!isHeld && last.number >= attemptsBeforeRefusalCounts) return "The node would not take the transaction.";
  try {
    await simulate(chain, task.from, task);
    return null;
  } catch (error) {
    if (isContractRefusal(error)) return "The call began to revert before it was mined.";
    throw error;
  }
}
