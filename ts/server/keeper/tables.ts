import { sql } from "drizzle-orm";
import { index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { keeperJobKinds, keeperJobStatuses } from "../../sdk/keeper/job.js";
import type { SignedStrategy } from "../../sdk/strategies/signStrategy.js";
import { hex, instant, safeInteger } from "../database/columns.js";

/** What to look at, and when. The chain says what is to be done. Times in seconds are the chain's. */
export const keeperJobs = pgTable(
  "keeper_jobs",
  {
    id: uuid().primaryKey().defaultRandom(),
    chainId: safeInteger().notNull(),
    kind: text({ enum: keeperJobKinds }).notNull(),
    account: hex().notNull(),
    /** The request's or the plan's id, or the strategy's nonce, in 32 bytes. */
    reference: hex().notNull(),
    signed: jsonb().$type<SignedStrategy>(),
    /** Who registered a strategy. */
    keyId: uuid(),
    status: text({ enum: keeperJobStatuses }).notNull().default("scheduled"),
    reason: text(),
    dueAt: safeInteger(),
    /** Null if only a log can give it anything to do. */
    checkAt: safeInteger(),
    /** The newest block that this row reflects. No older one may be read into it, and losing that block wakes it. */
    seenBlock: safeInteger().notNull().default(0),
    /** Raised by every change, so that a look which began before one is dropped. */
    version: safeInteger().notNull().default(0),
    /** Numbers the next or present transaction. With `id` it makes the sender's key. */
    attempt: integer().notNull().default(0),
    /** In a row. */
    failures: integer().notNull().default(0),
    /** Since when it has been having prices stored. */
    storingSince: safeInteger(),
    transactionHash: hex(),
    lookedAt: instant().notNull().defaultNow(),
    createdAt: instant().notNull().defaultNow(),
  },
  (table) => [
    uniqueIndex("keeper_jobs_subject").on(table.chainId, table.account, table.kind, table.reference),
    index("keeper_jobs_due").on(table.chainId, table.checkAt).where(sql`check_at is not null`),
    index("keeper_jobs_key").on(table.keyId).where(sql`key_id is not null and status <> 'ended'`),
    index("keeper_jobs_ended").on(table.lookedAt).where(sql`status = 'ended'`),
  ],
);

/** One row for each run, and for each try that had prices stored, to count an account's day. */
export const keeperRuns = pgTable(
  "keeper_runs",
  {
    jobId: uuid().notNull(),
    attempt: integer().notNull(),
    chainId: safeInteger().notNull(),
    account: hex().notNull(),
    /** Days since 1970, by the chain's time. */
    day: integer().notNull(),
    createdAt: instant().notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ columns: [table.jobId, table.attempt] }),
    index("keeper_runs_account").on(table.chainId, table.account, table.day),
  ],
);

export type JobRow = typeof keeperJobs.$inferSelect;
export type Subject = Pick<JobRow, "chainId" | "kind" | "account" | "reference">;
