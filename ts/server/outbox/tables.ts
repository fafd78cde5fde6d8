import { sql } from "drizzle-orm";
import { index, integer, pgTable, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { instant } from "../database/columns.js";

/** Mail and webhook calls that are owed, and a trace of those that were. Times are by the database's clock. */
export const outbox = pgTable(
  "outbox",
  {
    id: uuid().primaryKey().defaultRandom(),
    channel: text().notNull(),
    /** Hashed, as `quota` is, so that a finished row names nobody. */
    key: text().notNull(),
    /** Rows that share it share an hourly limit. */
    quota: text(),
    /** JSON. Erased when the row is finished. */
    payload: text(),
    status: text({ enum: ["pending", "sent", "failed"] }).notNull(),
    attempts: integer().notNull().default(0),
    createdAt: instant().notNull().defaultNow(),
    /** The first attempt, which is the one that counts against the quota. */
    startedAt: instant(),
    /** Null when finished. During an attempt, the time at which it is presumed dead. */
    dueAt: instant(),
  },
  (table) => [
    uniqueIndex("outbox_key").on(table.channel, table.key),
    index("outbox_due").on(table.channel, table.dueAt).where(sql`due_at is not null`),
    index("outbox_quota").on(table.quota, table.startedAt),
    index("outbox_created").on(table.createdAt),
  ],
);

export type OutboxRow = typeof outbox.$inferSelect;
