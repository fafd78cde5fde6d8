import { and, eq, inArray, isNull, lt, sql } from "drizzle-orm";
import { getEmailRecovery } from "../../sdk/index.js";
import type { Context } from "./context.js";
import { emailCharges, emailInvitations, emailRequests } from "./tables.js";
import { day, inSeconds } from "./times.js";

const batchSize = 100;

/** Forgets spent limits, old requests, and the addresses of guardians whom their account has removed. */
export async function prune({ db, chains }: Context, signal: AbortSignal): Promise<void> {
  await db.delete(emailCharges).where(lt(emailCharges.chargedAt, inSeconds(-day)));
  await db
    .delete(emailRequests)
    .where(and(isNull(emailRequests.dueAt), lt(emailRequests.askedAt, inSeconds(-90 * day))));

  const isServed = inArray(
    emailInvitations.chainId,
    chains.all.map(({ id }) => id),
  );
  const unchecked = await db
    .select()
    .from(emailInvitations)
    .where(and(isServed, lt(emailInvitations.checkedAt, inSeconds(-7 * day))))
    .orderBy(emailInvitations.checkedAt)
    .limit(batchSize);
  for (const row of unchecked) {
    if (signal.aborted) return;
    const isThis = eq(emailInvitations.id, row.id);
    // First, so that a chain that is down does not keep its rows at the head of the line.
    await db.update(emailInvitations).set({ checkedAt: sql`now()` }).where(isThis);
    const state = await getEmailRecovery(chains.get(row.chainId).client, row);
    const isGuardian = state?.guardians.some(({ commitment }) => commitment === row.commitment);
    if (!isGuardian) await db.delete(emailInvitations).where(isThis);
  }
}
