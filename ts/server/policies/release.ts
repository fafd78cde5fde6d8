import { and, eq, lt, type SQL, sql } from "drizzle-orm";
import type { Logger } from "pino";
import type { Database } from "../database/Database.js";
import { applyChanges, type Counter, toChanges } from "./counters.js";
import type { Settlement } from "./requests.js";
import { hasReference, isOpen, isOpenIn, lockPolicies, readClaims, type Slot, withSlot } from "./slots.js";
import { approvals } from "./tables.js";

const expiriesPerRun = 1000;
const deletionsPerRun = 10_000;
const keepUnusedMs = 7 * 24 * 3600_000;

/** Charges an approval, even one that was given up, and frees its whole slot under every policy. */
export async function settle(db: Database, settlement: Settlement): Promise<void> {
  const [found] = await db.select().from(approvals).where(hasReference(settlement));
  if (!found) return;

  await withSlot(db, found, async (tx) => {
    const [approval] = await tx.select().from(approvals).where(hasReference(settlement)).for("update");
    if (!approval || approval.status === "settled") return;
    const { cost } = settlement;
    const claims = await readClaims(tx, approval);
    await tx.update(approvals).set({ status: "replaced" }).where(isOpenIn(approval));
    await tx.update(approvals).set({ status: "settled", cost }).where(hasReference(settlement));
    await lockAndApply(tx, toChanges(claims, [], { ...approval, cost }));
  });
}

/** Strictly before, because the next block may have the same time as the last. */
export async function expire(db: Database, chain: string, before: number, logger: Logger): Promise<void> {
  const isDue = lt(approvals.expiresAt, before);
  const due = await db
    .select({ slot: approvals.slot })
    .from(approvals)
    .where(and(eq(approvals.chain, chain), isOpen, isDue))
    .orderBy(approvals.expiresAt)
    .limit(expiriesPerRun);

  for (const name of new Set(due.map(({ slot }) => slot))) {
    const slot = { chain, slot: name };
    await expireIn(db, slot, isDue).catch((err) => logger.warn({ err, ...slot }, "reservation not released"));
  }
}

export async function release(db: Database, approval: { chain: string; reference: string }): Promise<void> {
  const [found] = await db.select().from(approvals).where(hasReference(approval));
  if (found) await expireIn(db, found, eq(approvals.reference, approval.reference));
}

function expireIn(db: Database, slot: Slot, isDue: SQL): Promise<void> {
  return withSlot(db, slot, async (tx) => {
    const claims = await readClaims(tx, slot);
    await tx
      .update(approvals)
      .set({ status: "expired" })
      .where(and(isOpenIn(slot), isDue));
    await lockAndApply(tx, toChanges(claims, await readClaims(tx, slot)));
  });
}

/** Approvals that never landed cost their asker nothing, so they must not pile up. */
export async function pruneUnused(db: Database, now: Date): Promise<void> {
  const isStale = and(
    sql`${approvals.status} in ('replaced', 'expired')`,
    lt(approvals.approvedAt, new Date(now.getTime() - keepUnusedMs)),
  );
  const { chain, reference } = approvals;
  const batch = db
    .select({ chain, reference })
    .from(approvals)
    .where(isStale)
    .limit(deletionsPerRun)
    .for("update", { skipLocked: true });
  await db.delete(approvals).where(sql`(${chain}, ${reference}) in ${batch}`);
}

async function lockAndApply(tx: Database, changes: Counter[]): Promise<void> {
  await lockPolicies(tx, [...new Set(changes.map(({ policyId }) => policyId))]);
  await applyChanges(tx, changes);
}
