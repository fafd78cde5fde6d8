import { eq, sql } from "drizzle-orm";
import type { Database } from "../../database/Database.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { mfaFailures } from "./tables.js";

// Call these with the user's row locked, so that guesses sent at once are counted one by one.

const failuresBeforeWait = 5;
const firstWaitMs = 60_000;
const longestWaitMs = 24 * 3_600_000;

/** The refusal for a user who must still wait. The wait doubles with each further wrong code. */
export async function findWait(tx: Database, userId: string): Promise<LoginRefusal | undefined> {
  const [failures] = await tx.select().from(mfaFailures).where(eq(mfaFailures.userId, userId));
  if (!failures || failures.count < failuresBeforeWait) return undefined;
  const waitMs = Math.min(firstWaitMs * 2 ** (failures.count - failuresBeforeWait), longestWaitMs);
  const retryAfter = Math.ceil((failures.lastAt.getTime() + waitMs - Date.now()) / 1000);
  if (retryAfter <= 0) return undefined;
  const message = `Too many wrong codes. Try again in ${inWords(retryAfter)}, or use a backup code.`;
  return new LoginRefusal(429, "TOO_MANY_ATTEMPTS", message, { retryAfter });
}

export async function countFailure(tx: Database, userId: string): Promise<void> {
  const lastAt = new Date();
  await tx
    .insert(mfaFailures)
    .values({ userId, count: 1, lastAt })
    .onConflictDoUpdate({ target: mfaFailures.userId, set: { count: sql`${mfaFailures.count} + 1`, lastAt } });
}

export async function forgetFailures(tx: Database, userId: string): Promise<void> {
  await tx.delete(mfaFailures).where(eq(mfaFailures.userId, userId));
}

function inWords(seconds: number): string {
  const minutes = Math.ceil(seconds / 60);
  if (minutes > 120) return `${Math.ceil(minutes / 60)} hours`;
  return minutes === 1 ? "a minute" : `${minutes} minutes`;
}
