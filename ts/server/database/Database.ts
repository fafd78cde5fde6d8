import type { PgDatabase, PgQueryResultHKT } from "drizzle-orm/pg-core";

/**
 * The database, or a transaction on it. PGlite has one connection, so inside a transaction use only that transaction,
 * and wait for no upstream.
 */
export type Database = PgDatabase<PgQueryResultHKT>;

export interface Connection {
  db: Database;
  /** Plain SQL, for the job queue. Without `values` it may hold several statements. */
  executeSql(text: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
  /** For changes to the schema at start-up, which no two replicas may make at once. */
  alone(work: () => Promise<void>): Promise<void>;
  close(): Promise<void>;
}

/** Why the database cannot be opened. Its message holds no URL and no password. */
export class DatabaseError extends Error {
  override name = "DatabaseError";
}
