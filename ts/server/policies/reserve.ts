import type { Database } from "../database/Database.js";
import { checkCaps } from "./checkCaps.js";
import { checkRules } from "./checkRules.js";
import { applyChanges, type Counter, toChanges } from "./counters.js";
import type { ReserveRequest } from "./requests.js";
import { hasReference, lockPolicies, readClaims, withSlot } from "./slots.js";
import { approvals } from "./tables.js";

/** Writes a service's own record of an approval, which then commits with it or not at all. */
export type Recorder = (tx: Database) => Promise<unknown>;

/** Checks the rules again under the policy's lock, and records the approval together with what it holds. */
export function reserve(db: Database, request: ReserveRequest, now: Date, record?: Recorder): Promise<void> {
  const { policyId, chain, reference, sender, slot, cost, expiresAt } = request;
  return withSlot(db, request, async (tx) => {
    const { known, changes } = await planReservation(tx, request, now);
    const [policy] = await lockPolicies(tx, [policyId]);
    if (!policy) throw new Error("A policy is never deleted.");
    checkRules(policy, request, now);
    await record?.(tx);

    if (known) {
      if (expiresAt > known.expiresAt) await tx.update(approvals).set({ expiresAt }).where(hasReference(request));
      return;
    }
    await checkCaps(tx, policy, changes);
    await applyChanges(tx, changes);
    const approval = { policyId, sender, slot, status: "reserved" as const, maxCost: cost, approvedAt: now, expiresAt };
    await tx
      .insert(approvals)
      .values({ chain, reference, ...approval })
      .onConflictDoUpdate({ target: [approvals.chain, approvals.reference], set: approval });
  });
}

/** One reference is one operation, which lands once. It stays with the policy that first reserved or paid for it. */
export async function planReservation(
  db: Database,
  request: ReserveRequest,
  now: Date,
): Promise<{ known?: { expiresAt: number }; changes: Counter[] }> {
  const { policyId, sender, slot, cost } = request;
  const [known] = await db.select().from(approvals).where(hasReference(request));
  if (known && (known.slot !== slot || known.maxCost !== cost)) {
    throw new Error("A reference must commit to its slot and its cost.");
  }
  if (known?.status === "reserved" || known?.status === "settled") return { known, changes: [] };

  const claims = await readClaims(db, request);
  return { changes: toChanges(claims, [...claims, { policyId, sender, approvedAt: now, maxCost: cost }]) };
}
