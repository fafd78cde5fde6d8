import { and, eq, or, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { periods, startOf } from "./periods.js";
import { counters } from "./tables.js";

/** A row of the counters, or an amount to add to one. */
export type Counter = typeof counters.$inferSelect;
export type Scope = Pick<Counter, "policyId" | "sender" | "period" | "start">;

/** What the counters need to know of an approval. */
export interface Claim {
  policyId: string;
  sender: string;
  approvedAt: Date;
  maxCost: bigint;
}

export const nothing = { reserved: 0n, reservedCount: 0, spent: 0n, spentCount: 0 };

export function keyOf({ policyId, sender, period, start }: Scope): string {
  return [policyId, sender, period, start].join(" ");
}

function scopesOf({ policyId, sender, approvedAt }: Claim): Scope[] {
  const spans = periods.map((period) => ({ period, start: startOf(period, approvedAt) }));
  return ["", sender].flatMap((who) =>
    [{ period: "ever" as const, start: "" }, ...spans].map((span) => ({ policyId, sender: who, ...span })),
  );
}

/** At most one of a slot's approvals lands, so each counter holds the dearest of those that count in it. */
function heldBy(claims: Claim[]): Counter[] {
  const held = new Map<string, Counter>();
  for (const claim of claims) {
    for (const scope of scopesOf(claim)) {
      const dearest = held.get(keyOf(scope));
      if (dearest && dearest.reserved >= claim.maxCost) continue;
      held.set(keyOf(scope), { ...scope, ...nothing, reserved: claim.maxCost, reservedCount: 1 });
    }
  }
  return [...held.values()];
}

/** What to add to the counters when a slot's open approvals go from `before` to `after`, and one perhaps lands. */
export function toChanges(before: Claim[], after: Claim[], landed?: Claim & { cost: bigint }): Counter[] {
  const released = heldBy(before).map((held) => ({ ...held, reserved: -held.reserved, reservedCount: -1 }));
  const charged = landed
    ? scopesOf(landed).map((scope) => ({ ...scope, ...nothing, spent: landed.cost, spentCount: 1 }))
    : [];

  const sums = new Map<string, Counter>();
  for (const part of [...released, ...heldBy(after), ...charged]) {
    const sum = sums.get(keyOf(part)) ?? nothing;
    sums.set(keyOf(part), {
      ...part,
      reserved: sum.reserved + part.reserved,
      reservedCount: sum.reservedCount + part.reservedCount,
      spent: sum.spent + part.spent,
      spentCount: sum.spentCount + part.spentCount,
    });
  }
  return [...sums.values()].filter((sum) => sum.reserved !== 0n || sum.reservedCount !== 0 || sum.spentCount !== 0);
}

function isAmong(scopes: Scope[]) {
  return or(
    ...scopes.map(({ policyId, sender, period, start }) =>
      and(
        eq(counters.policyId, policyId),
        eq(counters.sender, sender),
        eq(counters.period, period),
        eq(counters.start, start),
      ),
    ),
  );
}

export async function readCounters(db: Database, scopes: Scope[]): Promise<Map<string, Counter>> {
  const rows = scopes.length === 0 ? [] : await db.select().from(counters).where(isAmong(scopes));
  return new Map(rows.map((row) => [keyOf(row), row]));
}

/** The caller holds the lock of each policy concerned. A counter that comes to nothing is deleted. */
export async function applyChanges(tx: Database, changes: Counter[]): Promise<void> {
  if (changes.length === 0) return;
  const rows = await tx
    .insert(counters)
    .values(changes)
    .onConflictDoUpdate({
      target: [counters.policyId, counters.sender, counters.period, counters.start],
      set: {
        reserved: sql`${counters.reserved} + excluded.reserved`,
        reservedCount: sql`${counters.reservedCount} + excluded.reserved_count`,
        spent: sql`${counters.spent} + excluded.spent`,
        spentCount: sql`${counters.spentCount} + excluded.spent_count`,
      },
    })
    .returning();
  const empty = rows.filter((row) => row.reservedCount === 0 && row.spentCount === 0);
  if (empty.length > 0) await tx.delete(counters).where(isAmong(empty));
}
