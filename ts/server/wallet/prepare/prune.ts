import { lt, type SQL, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { Database } from "../../database/Database.js";
import { walletQuotas } from "../accounts/tables.js";
import { walletSessions } from "../sessions/tables.js";
import { walletSignRequests } from "../sign/tables.js";
import { walletDeployments } from "./tables.js";

const batch = 5000;
const day = 86_400_000;

/** Deletes what has been of no use for a day, and requests for a signature after an hour. */
export async function pruneWallet(db: Database, signal: AbortSignal): Promise<void> {
  const yesterday = new Date(Date.now() - day);
  const seconds = Math.floor(yesterday.getTime() / 1000);
  const stale: [PgTable, SQL][] = [
    [walletSessions, lt(walletSessions.expiresAt, seconds)],
    [walletDeployments, lt(walletDeployments.expiresAt, seconds)],
    [walletQuotas, lt(walletQuotas.day, yesterday.toISOString().slice(0, 10))],
    [walletSignRequests, lt(walletSignRequests.askedAt, new Date(Date.now() - day / 24))],
  ];
  for (const [table, isStale] of stale) {
    const someStale = sql`ctid = any(array(select ctid from ${table} where ${isStale} limit ${batch}))`;
    while (!signal.aborted) {
      const deleted = await db.delete(table).where(someStale).returning({ one: sql`1` });
      if (deleted.length < batch) break;
    }
  }
}
