import { and, eq, getTableColumns, getTableName, gt, ne, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { keyIdIn, type SealedColumn, sealedColumns } from "./sealedColumns.js";
import { type Vault, VaultError } from "./Vault.js";

/** A row, by its table's name and its primary key. */
export type Place = { table: string; id: string };

export interface Progress {
  rewrapped: number;
  /** These stay as they were. */
  failed: (Place & { error: string })[];
  /** Where to go on from. Null at the end. */
  next: Place | null;
}

/** A request must end well within its caller's patience, however slow the KMS. */
const budgetMs = 10_000;

export const sealedTableNames = sealedColumns.map(({ table }) => getTableName(table));

/**
 * Moves up to `limit` secrets to the current master key. Each is committed by itself, and its row says which key it is
 * under, so the work may be cut short anywhere, or run twice at once.
 */
export async function rewrapSome(db: Database, vault: Vault, limit: number, after?: Place): Promise<Progress> {
  const deadline = Date.now() + budgetMs;
  const progress: Progress = { rewrapped: 0, failed: [], next: null };
  let left = limit;

  for (const column of sealedColumns.slice(after ? sealedTableNames.indexOf(after.table) : 0)) {
    const table = getTableName(column.table);
    const afterId = after?.table === table ? after.id : undefined;
    for (const row of await findOld(db, column, vault.currentKeyId, left, afterId)) {
      const place = { table, id: row.id };
      try {
        if (await replace(db, column, row, await vault.rewrap(row.sealed, column.contextOf(row)))) progress.rewrapped++;
      } catch (error) {
        if (!(error instanceof VaultError)) throw error;
        progress.failed.push({ ...place, error: error.message });
      }
      if (--left === 0 || Date.now() > deadline) return { ...progress, next: place };
    }
  }
  return progress;
}

function findOld(db: Database, column: SealedColumn, currentKeyId: string, limit: number, afterId?: string) {
  const { table, id, sealed, owner = id } = column;
  return db
    .select({ id: sql<string>`${id}`, owner: sql<string>`${owner}`, sealed: sql<string>`${sealed}` })
    .from(table)
    .where(and(ne(keyIdIn(column), currentKeyId), afterId === undefined ? undefined : gt(id, afterId)))
    .orderBy(id)
    .limit(limit);
}

/** Leaves a row alone that has changed meanwhile. */
async function replace(db: Database, column: SealedColumn, row: { id: string; sealed: string }, sealed: string) {
  const property = Object.entries(getTableColumns(column.table)).find(
    ([, value]) => value === column.sealed,
  )?.[0] as string;
  const changed = await db
    .update(column.table)
    .set({ [property]: sealed })
    .where(and(eq(column.id, row.id), eq(column.sealed, row.sealed)))
    .returning({ id: column.id });
  return changed.length > 0;
}
