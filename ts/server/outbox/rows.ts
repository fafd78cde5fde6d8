import { and, count, desc, eq, gt, inArray, isNotNull, lt, lte, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { type OutboxRow, outbox } from "./tables.js";

/** Longer than any attempt may take. */
const leaseSeconds = 120;
const quotaSeconds = 3600;
const firstRetrySeconds = 5;
const longestRetrySeconds = 3600;
const giveUpSeconds = 3 * 86_400;
const keepSeconds = 30 * 86_400;
const pruneBatch = 10_000;

const fromNow = (seconds: number) => sql`now() + make_interval(secs => ${seconds})`;
const finished = { payload: null, dueAt: null };

/** Held until the transaction ends. Outside one, it only waits for the holder. */
export async function lock(db: Database, name: string): Promise<void> {
  await db.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`outbox:${name}`}, 0))`);
}

/** Leases the row that has been due longest, or puts it off if its quota is spent. */
export function claim(db: Database, channel: string, perHour?: number): Promise<OutboxRow | "deferred" | undefined> {
  return db.transaction(async (tx) => {
    const [row] = await tx
      .select()
      .from(outbox)
      .where(and(eq(outbox.channel, channel), lte(outbox.dueAt, sql`now()`)))
      .orderBy(outbox.dueAt, outbox.createdAt)
      .limit(1)
      .for("update", { skipLocked: true });
    if (!row) return undefined;

    const dueAt = perHour && row.quota && !row.startedAt && (await spentUntil(tx, row.quota, perHour));
    if (dueAt) {
      await tx.update(outbox).set({ dueAt }).where(eq(outbox.id, row.id));
      return "deferred";
    }
    const [leased] = await tx
      .update(outbox)
      .set({ attempts: row.attempts + 1, startedAt: row.startedAt ?? sql`now()`, dueAt: fromNow(leaseSeconds) })
      .where(eq(outbox.id, row.id))
      .returning();
    return leased;
  });
}

async function spentUntil(tx: Database, quota: string, perHour: number): Promise<Date | undefined> {
  await lock(tx, quota);
  const [oldest] = await tx
    .select({ startedAt: outbox.startedAt })
    .from(outbox)
    .where(and(eq(outbox.quota, quota), gt(outbox.startedAt, fromNow(-quotaSeconds))))
    .orderBy(desc(outbox.startedAt))
    .offset(perHour - 1)
    .limit(1);
  // A Date drops the database's microseconds, hence the extra millisecond.
  return oldest?.startedAt ? new Date(oldest.startedAt.getTime() + quotaSeconds * 1000 + 1) : undefined;
}

export async function finish(db: Database, { id }: OutboxRow, status: "sent" | "failed"): Promise<void> {
  await db
    .update(outbox)
    .set({ ...finished, status })
    .where(eq(outbox.id, id));
}

export async function retryLater(db: Database, { id, attempts }: OutboxRow): Promise<void> {
  const seconds = Math.min(firstRetrySeconds * 2 ** (attempts - 1), longestRetrySeconds);
  await db
    .update(outbox)
    .set({ dueAt: fromNow(seconds) })
    .where(and(eq(outbox.id, id), eq(outbox.attempts, attempts), isNotNull(outbox.dueAt)));
}

/** Gives up on what has waited too long, and returns how many rows that was. */
export async function expire(db: Database, channel: string): Promise<number> {
  const rows = await db
    .update(outbox)
    .set({ ...finished, status: "failed" })
    .where(and(eq(outbox.channel, channel), isNotNull(outbox.dueAt), lt(outbox.createdAt, fromNow(-giveUpSeconds))))
    .returning({ id: outbox.id });
  return rows.length;
}

export async function countPending(db: Database, channel: string): Promise<number> {
  const [row] = await db
    .select({ pending: count() })
    .from(outbox)
    .where(and(eq(outbox.channel, channel), isNotNull(outbox.dueAt)));
  return row?.pending ?? 0;
}

export async function prune(db: Database): Promise<void> {
  const isOld = lt(outbox.createdAt, fromNow(-keepSeconds));
  const old = db.select({ id: outbox.id }).from(outbox).where(isOld).limit(pruneBatch);
  await db.delete(outbox).where(inArray(outbox.id, old));
}
