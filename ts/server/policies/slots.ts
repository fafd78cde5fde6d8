import { and, eq, inArray, max, min, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import type { Claim } from "./counters.js";
import { approvals, policies } from "./tables.js";

// Every writer locks one slot and then its policies in order of id, so no two wait for each other.

export interface Slot {
  chain: string;
  slot: string;
}

/** A literal, so that the planner can always use the partial indexes. */
export const isOpen = sql`${approvals.status} = 'reserved'`;

export function isOpenIn({ chain, slot }: Slot) {
  return and(eq(approvals.slot, slot), eq(approvals.chain, chain), isOpen);
}

export function hasReference({ chain, reference }: { chain: string; reference: string }) {
  return and(eq(approvals.chain, chain), eq(approvals.reference, reference));
}

/** Runs a transaction that has a slot's approvals to itself, on every replica. */
export function withSlot<T>(db: Database, { chain, slot }: Slot, run: (tx: Database) => Promise<T>): Promise<T> {
  return db.transaction(
    async (tx) => {
      await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`policy slot ${chain} ${slot}`}, 0))`);
      return run(tx);
    },
    // Whatever the database's default: each read must see what the lock's last holder wrote.
    { isolationLevel: "read committed" },
  );
}

/** A policy's row guards its rules and all its counters. */
export function lockPolicies(tx: Database, ids: string[]) {
  return tx.select().from(policies).where(inArray(policies.id, ids)).orderBy(policies.id).for("no key update");
}

/** A slot's open approvals. Those of one policy and day count in the same counters, so the dearest stands for all. */
export function readClaims(db: Database, slot: Slot): Promise<Claim[]> {
  const { policyId, sender, approvedAt, maxCost } = approvals;
  return db
    .select({
      policyId,
      sender,
      approvedAt: sql`${min(approvedAt)}`.mapWith(approvedAt),
      maxCost: sql`${max(maxCost)}`.mapWith(maxCost),
    })
    .from(approvals)
    .where(isOpenIn(slot))
    .groupBy(policyId, sender, sql`(${approvedAt} at time zone 'UTC')::date`);
}
