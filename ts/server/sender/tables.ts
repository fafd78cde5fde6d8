import { sql } from "drizzle-orm";
import { boolean, date, index, integer, pgTable, primaryKey, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { hex, instant, safeInteger, uint256 } from "../database/columns.js";

/** A call that the server means to make. It holds one nonce until it is final. */
export const senderTasks = pgTable(
  "sender_tasks",
  {
    id: uuid().primaryKey().defaultRandom(),
    chainId: safeInteger().notNull(),
    service: text().notNull(),
    key: text().notNull(),
    from: hex().notNull(),
    nonce: safeInteger().notNull(),
    to: hex().notNull(),
    data: hex().notNull(),
    status: text({ enum: ["pending", "confirmed", "reverted", "failed"] }).notNull(),
    transactionHash: hex().notNull(),
    blockNumber: safeInteger(),
    blockHash: hex(),
    error: text(),
    /** What the task counts for in the budgets of `day`: its worst case, and once final its cost. */
    charge: uint256().notNull(),
    day: date().notNull(),
    /** When the nonce was first seen used with no receipt of ours to show for it. */
    displacedAt: instant(),
    displacedAtBlock: safeInteger(),
    createdAt: instant().notNull(),
    /** By the database's clock, since replicas compare it. */
    finalAt: instant(),
  },
  (table) => [
    uniqueIndex("sender_tasks_key").on(table.chainId, table.key).where(sql`status <> 'failed'`),
    uniqueIndex("sender_tasks_open").on(table.chainId, table.from, table.nonce).where(sql`final_at is null`),
    index("sender_tasks_history").on(table.chainId, table.key, table.createdAt),
    index("sender_tasks_nonce").on(table.chainId, table.from, table.nonce),
    index("sender_tasks_final").on(table.finalAt),
  ],
);

/** Every transaction that was signed for a task. They share its nonce, so at most one is mined. */
export const senderAttempts = pgTable(
  "sender_attempts",
  {
    taskId: uuid()
      .notNull()
      .references(() => senderTasks.id, { onDelete: "cascade" }),
    number: integer().notNull(),
    hash: hex().notNull(),
    serialized: hex().notNull(),
    gas: uint256().notNull(),
    maxFeePerGas: uint256().notNull(),
    maxPriorityFeePerGas: uint256().notNull(),
    /** Whether it only uses up the nonce. */
    isNoOp: boolean().notNull(),
    createdAt: instant().notNull(),
  },
  (table) => [primaryKey({ columns: [table.taskId, table.number] })],
);

/** The sum of the tasks' charges. */
export const senderSpending = pgTable(
  "sender_spending",
  {
    chainId: safeInteger().notNull(),
    day: date().notNull(),
    service: text().notNull(),
    amount: uint256().notNull(),
  },
  (table) => [primaryKey({ columns: [table.chainId, table.day, table.service] })],
);

export type TaskRow = typeof senderTasks.$inferSelect;
export type Attempt = typeof senderAttempts.$inferSelect;
