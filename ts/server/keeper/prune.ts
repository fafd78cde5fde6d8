import { and, eq, isNull, lt, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { keeperJobs, keeperRuns } from "./tables.js";

/** Ended, and not woken since by a log or a reorganisation. */
export const isOver = and(eq(keeperJobs.status, "ended"), isNull(keeperJobs.checkAt));

export async function prune(db: Database): Promise<void> {
  await db.delete(keeperJobs).where(and(isOver, lt(keeperJobs.lookedAt, sql`now() - interval '30 days'`)));
  await db.delete(keeperRuns).where(lt(keeperRuns.createdAt, sql`now() - interval '2 days'`));
}
