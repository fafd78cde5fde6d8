import { sql } from "drizzle-orm";
import { date, index, integer, jsonb, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import type { Hex } from "viem";
import { hex, instant, safeInteger, uint256 } from "../database/columns.js";

/** Where and how a grace period began. */
export interface Start {
  transactionHash: Hex;
  blockNumber: number;
  logIndex: number;
  /** The account's recovery nonce, which keeps this value for exactly as long as the request is pending. */
  round: number;
  executeAfter: number;
  isFinal: boolean;
}

/** A request that the relayer took on. */
export const recoveryRelays = pgTable(
  "recovery_relays",
  {
    id: uuid().primaryKey().defaultRandom(),
    chainId: safeInteger().notNull(),
    keyId: uuid().notNull(),
    account: hex().notNull(),
    newOwner: hex().notNull(),
    nonce: uint256().notNull(),
    /** The whole call of the module's `execute`. */
    data: hex().notNull(),
    status: text({ enum: ["starting", "waiting", "finalizing", "completed", "cancelled", "failed"] }).notNull(),
    error: text(),
    /** Of the transaction that starts it. Null until that is recorded. */
    transactionHash: hex(),
    start: jsonb().$type<Start>(),
    /** The last block known to hold no log that is still sought. */
    searchedTo: safeInteger().notNull(),
    /** Of the transaction that completed or cancelled it. */
    endTransactionHash: hex(),
    /** Finalizing transactions that were paid for in vain. */
    attempts: integer().notNull().default(0),
    /** Looks in a row that ended in an error. */
    failures: integer().notNull().default(0),
    checkAt: instant().notNull(),
    createdAt: instant().notNull().defaultNow(),
    /** When nothing could change any more. */
    closedAt: instant(),
  },
  (table) => [
    index("recovery_relays_account").on(table.chainId, table.account, table.createdAt),
    index("recovery_relays_open").on(table.chainId, table.checkAt).where(sql`closed_at is null`),
    index("recovery_relays_closed").on(table.closedAt),
  ],
);

/** Whose allowances each transaction counts against. */
export const recoveryCharges = pgTable(
  "recovery_charges",
  {
    chainId: safeInteger().notNull(),
    day: date().notNull(),
    /** The transaction's key in the sender. */
    purpose: text().notNull(),
    keyId: uuid().notNull(),
    account: hex().notNull(),
    /** Its worst case, which counts until the sender has a figure of its own. */
    quote: uint256().notNull(),
  },
  (table) => [primaryKey({ columns: [table.chainId, table.day, table.purpose] })],
);

export const recoveryAlerts = pgTable(
  "recovery_alerts",
  {
    id: uuid().primaryKey().defaultRandom(),
    chainId: safeInteger().notNull(),
    account: hex().notNull(),
    channel: text({ enum: ["email", "webhook"] }).notNull(),
    target: text().notNull(),
    /** A webhook's signing secret, or the hash of an email's confirmation code. */
    secret: text().notNull(),
    guesses: integer().notNull().default(0),
    /** Until when an email can be confirmed. Null once the alert is active. */
    confirmBy: instant(),
    createdAt: instant().notNull().defaultNow(),
  },
  (table) => [unique("recovery_alerts_target").on(table.chainId, table.account, table.channel, table.target)],
);

/** The owners' signatures that have been used. */
export const recoveryProofs = pgTable(
  "recovery_proofs",
  {
    digest: hex().primaryKey(),
    keyId: uuid().notNull(),
    /** For a registration, the hash of its target. These rows are also what the daily limits count. */
    targetHash: hex(),
    usedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    index("recovery_proofs_key").on(table.keyId, table.usedAt),
    index("recovery_proofs_target").on(table.targetHash),
  ],
);

export type Relay = typeof recoveryRelays.$inferSelect;
export type Alert = typeof recoveryAlerts.$inferSelect;
