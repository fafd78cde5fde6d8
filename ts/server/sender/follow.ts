import { isHex, type TransactionReceipt } from "viem";
import type { ServedChain } from "../chains/connectChain.js";
import type { Context } from "./context.js";
import type { Attempt, TaskRow } from "./tables.js";
import { ifFound } from "./transactions.js";

const unmined = { status: "pending", blockNumber: null, blockHash: null } as const;
const undisplaced = { displacedAt: null, displacedAtBlock: null };

/** Brings a task's record up to date with the chain. Sends nothing. */
export async function follow(context: Context, chain: ServedChain, task: TaskRow): Promise<TaskRow> {
  const { ledger } = context;
  if (task.finalAt) {
    // A chain that waits for no block is one for development, which may have been put back to an earlier state.
    const isLost = chain.confirmations === 0 && task.status !== "failed" && !(await hasBlock(chain, task));
    return isLost ? ledger.revoke(task, "The chain no longer has the transaction's block.") : task;
  }
  if ((await chain.client.getTransactionCount({ address: task.from })) <= task.nonce) {
    const wasUsed = task.blockHash !== null || task.displacedAt !== null;
    return wasUsed ? ledger.note(task, { ...unmined, ...undisplaced }) : task;
  }
  // Read after the count, so that whichever attempt used the nonce is among them.
  for (const attempt of await ledger.attemptsOf(task)) {
    const receipt = await ifFound(chain.client.getTransactionReceipt({ hash: attempt.hash }));
    if (receipt) return noteMined(context, chain, task, attempt, receipt);
  }
  return noteDisplaced(context, chain, task);
}

async function noteMined(
  { ledger }: Context,
  chain: ServedChain,
  task: TaskRow,
  attempt: Attempt,
  receipt: TransactionReceipt,
): Promise<TaskRow> {
  const place = { blockNumber: Number(receipt.blockNumber), blockHash: receipt.blockHash };
  const head = Number(await chain.client.getBlockNumber());
  const isFinal = head - place.blockNumber >= chain.confirmations && (await hasBlock(chain, place));
  const mined = { ...place, ...undisplaced, transactionHash: attempt.hash };

  if (attempt.isNoOp) {
    // A failed task's key may be used again, so it fails only when no reorganisation can bring its call back.
    if (!isFinal) return ledger.note(task, { ...mined, status: "pending" });
    return ledger.close(task, { ...mined, status: "failed" }, costOf(receipt));
  }
  const outcome =
    receipt.status === "success"
      ? ({ ...mined, status: "confirmed", error: null } as const)
      : ({ ...mined, status: "reverted", error: "The transaction reverted." } as const);
  return isFinal ? ledger.close(task, outcome, costOf(receipt)) : ledger.note(task, outcome);
}

/** A node may count a transaction before it serves the receipt, so both blocks and time must pass before we believe it. */
async function noteDisplaced({ ledger, settings }: Context, chain: ServedChain, task: TaskRow): Promise<TaskRow> {
  const head = Number(await chain.client.getBlockNumber());
  if (task.displacedAt === null || task.displacedAtBlock === null) {
    return ledger.note(task, { ...unmined, displacedAt: new Date(), displacedAtBlock: head });
  }
  const isFinal = head - task.displacedAtBlock >= chain.confirmations;
  if (!isFinal || Date.now() - task.displacedAt.getTime() < settings.stuckAfterMs) return task;
  const error = "A transaction from outside this server used the nonce.";
  return ledger.close(task, { ...unmined, status: "failed", error }, 0n);
}

async function hasBlock({ client }: ServedChain, place: Pick<TaskRow, "blockNumber" | "blockHash">): Promise<boolean> {
  if (place.blockNumber === null) return false;
  const block = await ifFound(client.getBlock({ blockNumber: BigInt(place.blockNumber) }));
  return block?.hash === place.blockHash;
}

/** OP Stack chains charge for data apart from gas. */
function costOf(receipt: TransactionReceipt): bigint {
  const dataFee = "l1Fee" in receipt && isHex(receipt.l1Fee) ? BigInt(receipt.l1Fee) : 0n;
  return receipt.gasUsed * receipt.effectiveGasPrice + dataFee;
}
