import { randomUUID } from "node:crypto";
import { and, eq, inArray, isNotNull, isNull, lt, type SQL } from "drizzle-orm";
import { isAddressEqual } from "viem";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import { broadcast, type Context, readStanding } from "./context.js";
import { offer, readMarket } from "./fees.js";
import { follow } from "./follow.js";
import { type Conditions, push } from "./push.js";
import { senderTasks, type TaskRow } from "./tables.js";
import { draftNoOp } from "./transactions.js";

const batchSize = 100;
const retentionMs = 30 * 24 * 60 * 60 * 1000;

/** One round of work on a chain's open tasks. Any step may be cut short, or be run by two replicas at once. */
export async function tend(context: Context, chain: ServedChain, signal: AbortSignal): Promise<void> {
  const { db, logger, settings } = context;
  // Apart, so that tasks which wait to be final cannot crowd out those which wait to be mined.
  const unmined = await listOpen(db, chain, isNull(senderTasks.blockHash));
  const mined = await listOpen(db, chain, isNotNull(senderTasks.blockHash));
  if (unmined.length + mined.length === 0) return;
  const [market, standing] = await Promise.all([readMarket(chain), readStanding(context, chain)]);
  const conditions = { market, standing };

  const waiting: TaskRow[] = [];
  for (const stored of [...mined, ...unmined]) {
    if (signal.aborted) return;
    try {
      const task = await follow(context, chain, stored);
      if (task.finalAt || task.blockHash || task.displacedAt) continue;
      if (isAddressEqual(task.from, settings.account.address)) waiting.push(task);
      await push(context, chain, task, conditions);
    } catch (err) {
      logger.warn({ err, chainId: chain.id, taskId: stored.id }, "task not advanced");
    }
  }
  await fillGaps(context, chain, waiting, conditions);
}

/** A nonce below ours is left empty when the chain is reset, or when an outside transaction is dropped. */
async function fillGaps(context: Context, chain: ServedChain, waiting: TaskRow[], conditions: Conditions) {
  const { ledger, settings } = context;
  const { minedCount, pendingCount } = conditions.standing;
  // An outside transaction that is itself stuck is as bad as a gap.
  const isOverdue = waiting.some(({ createdAt }) => Date.now() - createdAt.getTime() >= settings.stuckAfterMs);
  const standing = { ...conditions.standing, pendingCount: isOverdue ? minedCount : pendingCount };
  const nonces = waiting.map(({ nonce }) => nonce).filter((nonce) => nonce >= standing.pendingCount);
  const below = Math.max(0, ...nonces);
  if (nonces.length === 0 || below - standing.pendingCount < nonces.length) return;

  const fees = offer(conditions.market, settings.maxFeePerGas(chain.id));
  const draft = await draftNoOp(chain, settings.account.address, fees);
  for (let filled = 0; filled < batchSize; filled++) {
    const filler = { chainId: chain.id, service: "gaps", key: `gap:${randomUUID()}`, draft, standing };
    const opened = await ledger.open(filler, below);
    if (!opened) return;
    await broadcast(context, chain, opened.attempt);
  }
}

function listOpen(db: Database, chain: ServedChain, condition: SQL) {
  return db
    .select()
    .from(senderTasks)
    .where(and(eq(senderTasks.chainId, chain.id), isNull(senderTasks.finalAt), condition))
    .orderBy(senderTasks.nonce)
    .limit(batchSize);
}

export async function prune(db: Database): Promise<void> {
  const old = db
    .select({ id: senderTasks.id })
    .from(senderTasks)
    .where(lt(senderTasks.finalAt, new Date(Date.now() - retentionMs)))
    .limit(1000);
  await db.delete(senderTasks).where(inArray(senderTasks.id, old));
}
