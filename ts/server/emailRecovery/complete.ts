import { and, eq, lte, or, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { getCompleteEmailRecoveryCall } from "../../sdk/index.js";
import type { ServedChain } from "../chains/connectChain.js";
import type { Context } from "./context.js";
import { observe } from "./observe.js";
import { explainFailure } from "./Refusal.js";
import { emailRequests, type RequestRow } from "./tables.js";
import { backOff, day, inSeconds, minute } from "./times.js";
import { transact } from "./transact.js";

type Changes = PgUpdateSetSource<typeof emailRequests>;

const batchSize = 50;
/** A vote through this relayer prompts a look at once. This is for what others send. */
const pollSeconds = 10 * minute;
/** On chain, a request that nobody has voted for never expires. */
const unvotedSeconds = 14 * day;

/** Follows the requests that are due, and completes those whose delay has passed. */
export async function completeRequests(context: Context, chain: ServedChain, signal: AbortSignal): Promise<void> {
  const { db, logger } = context;
  const block = await chain.client.getBlock();
  const isDue = or(lte(emailRequests.dueAt, sql`now()`), lte(emailRequests.readyAt, Number(block.timestamp)));
  const rows = await db
    .select({ row: emailRequests, seenDueAt: sql<string | null>`${emailRequests.dueAt}::text` })
    .from(emailRequests)
    .where(and(eq(emailRequests.chainId, chain.id), isDue))
    .orderBy(sql`${emailRequests.readyAt} nulls last`, emailRequests.dueAt)
    .limit(batchSize);

  for (const { row, seenDueAt } of rows) {
    if (signal.aborted) return;
    const changes = await advance(context, chain, row, block).catch((err): Changes => {
      const refusal = explainFailure(err);
      logger.warn({ err, reason: refusal.code }, "email recovery postponed");
      return { refusal, failures: row.failures + 1, readyAt: null, dueAt: inSeconds(backOff(row.failures)) };
    });
    // A vote that came meanwhile has asked for another look, which these changes would put off.
    const isUnchanged = sql`${emailRequests.dueAt} is not distinct from ${seenDueAt}::timestamptz`;
    await db
      .update(emailRequests)
      .set(changes)
      .where(and(eq(emailRequests.recoveryHash, row.recoveryHash), isUnchanged));
  }
}

async function advance(
  context: Context,
  chain: ServedChain,
  row: RequestRow,
  block: { number: bigint; timestamp: bigint },
): Promise<Changes> {
  const { status, readyAt, expiresAt, transactionHash = null } = await observe(chain, row);
  const head = Number(block.number);
  const settled = { refusal: null, failures: 0, readyAt: null, transactionHash };
  if (status === "completed" || status === "cancelled" || status === "expired") {
    const endedBlock = row.endedBlock ?? head;
    const isFinal = head >= endedBlock + chain.confirmations;
    return { ...settled, ending: status, endedBlock, dueAt: isFinal ? null : inSeconds(minute) };
  }

  const open = { ...settled, ending: null, endedBlock: null, openBlock: Math.max(0, head - chain.confirmations) };
  // The state is the pending block's, but the sender simulates on the latest.
  if (readyAt !== undefined && readyAt <= block.timestamp) {
    await transact(context, row, `complete:${row.recoveryHash}`, () => getCompleteEmailRecoveryCall(chain.client, row));
    return { ...open, dueAt: inSeconds(0) };
  }
  if (expiresAt === undefined) {
    // Not by `row.askedAt`, since it may have been asked for again meanwhile.
    const isAbandoned = lte(emailRequests.askedAt, inSeconds(-unvotedSeconds));
    await context.db.delete(emailRequests).where(and(eq(emailRequests.recoveryHash, row.recoveryHash), isAbandoned));
  }
  return { ...open, readyAt: readyAt ?? null, dueAt: inSeconds(pollSeconds) };
}
