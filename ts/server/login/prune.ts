import { lt, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { loginChallenges, loginCounters, loginSessions } from "./tables.js";

/** Only frees space. Whatever reads these rows checks their time itself. */
export async function prune(db: Database): Promise<void> {
  await db.delete(loginSessions).where(lt(loginSessions.expiresAt, sql`now()`));
  await db.delete(loginChallenges).where(lt(loginChallenges.expiresAt, sql`now()`));
  await db.delete(loginCounters).where(lt(loginCounters.resetsAt, sql`now()`));
}
