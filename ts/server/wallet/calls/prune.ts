import { and, inArray, isNull, lt } from "drizzle-orm";
import type { Database } from "../../database/Database.js";
import { calls, preparations } from "./tables.js";

const batchSize = 1000;
const maxBatches = 100;

/** For this long, sending an expired preparation is answered by saying that it has expired. */
const graceSeconds = 600;

export async function prune(db: Database, signal: AbortSignal): Promise<void> {
  const isStale = lt(preparations.expiresAt, Math.floor(Date.now() / 1000) - graceSeconds);
  const isOld = and(lt(calls.keptUntil, new Date()), isNull(calls.dueAt));

  for (let batch = 0; batch < maxBatches && !signal.aborted; batch++) {
    const stale = db.select({ key: preparations.fingerprint }).from(preparations).where(isStale).limit(batchSize);
    const old = db.select({ id: calls.id }).from(calls).where(isOld).limit(batchSize);
    const deleted = [
      await db
        .delete(preparations)
        .where(and(isStale, inArray(preparations.fingerprint, stale)))
        .returning({ hash: preparations.hash }),
      await db
        .delete(calls)
        .where(and(isOld, inArray(calls.id, old)))
        .returning({ hash: calls.hash }),
    ];
    if (deleted.every((rows) => rows.length < batchSize)) return;
  }
}
