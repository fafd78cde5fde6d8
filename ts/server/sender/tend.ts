import { randomUUID } from "node:crypto";
import { and, eq, inArray, isNotNull, isNull, lt, type SQL } from "drizzle-orm";
import { isAddressEqual } from "viem";
import type { ServedChain } from "../chains/connectChain.js";
import type { Database } from "../database/Database.js";
import { broadcast, type Context, readStanding } from "./context.js";
import { offer, readMarket } from "./fees.js";
import { follow } from "./follow.js";
import { type Conditions, push } from "./push.js";
import { senderTasks } from "./tables.js";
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

  let highestWaiting = 0;
  for (const stored of [...mined, ...unmined]) {
    if (signal.aborted) return;
    try {
      const task = await follow(context, chain, stored);
      if (task.finalAt || task.blockHash || task.displacedAt) continue;
      if (isAddressEqual(task.from, settings.account.address)) highestWaiting = Math.max(highestWaiting, task.nonce);
      await push(context, chain, task, conditions);
    } catch (err) {
      logger.warn({ err, chainId: chain.id, taskId: stored.id }, "task not advanced");
    }
  }
  await fillGaps(context, chain, highestWaiting, conditions);
}

/** A nonce below ours is left empty when the chain is reset, or when an outside transaction is dropped. */
async function fillGaps(context: Context, chain: ServedChain, below: number, { market, standing }: Conditions) {
  if (standing.pendingCount >= below) return;
  const { ledger, settings } = context;
  const draft = await draftNoOp(chain, settings.account.address, offer(market, settings.maxFeePerGas(chain.id)));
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
