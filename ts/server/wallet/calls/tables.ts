import { sql } from "drizzle-orm";
import { boolean, index, integer, json, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { hex, instant, safeInteger, uint256 } from "../../database/columns.js";
import type {
  Authorization,
  Deployment,
  Failure,
  Frame,
  Outcome,
  SignedAuthorization,
  StoredCall,
  StoredOperation,
} from "./types.js";

// The columns are `json`, because `jsonb` refuses the NUL that a revert reason may hold.

/** What a call takes over from its preparation. */
const prepared = () => ({
  /** See `getFingerprint`. */
  fingerprint: hex().notNull(),
  chainId: safeInteger().notNull(),
  entryPointVersion: text({ enum: ["0.7", "0.8"] }).notNull(),
  hash: hex().notNull(),
  operation: json().$type<StoredOperation>().notNull(),
  calls: json().$type<StoredCall[]>().notNull(),
  signer: hex().notNull(),
  digest: hex().notNull(),
  awaitsDeployment: json().$type<Deployment>(),
  replaces: hex(),
  preparedAt: instant().notNull(),
  expiresAt: safeInteger().notNull(),
});

/** Two session keys can prepare the very same operation, so the signer is part of the key. */
export const preparations = pgTable(
  "preparations",
  {
    ...prepared(),
    frame: json().$type<Frame>().notNull(),
    authorization: json().$type<Authorization>(),
    /** The sender, if the operation carries its factory. */
    deploys: hex(),
  },
  (table) => [
    primaryKey({ columns: [table.fingerprint, table.signer] }),
    index("preparations_by_expiry").on(table.expiresAt),
    index("preparations_that_deploy").on(table.deploys, table.preparedAt).where(sql`deploys is not null`),
  ],
);

export const calls = pgTable(
  "calls",
  {
    id: hex().primaryKey(),
    ...prepared(),
    fingerprint: hex().notNull().unique(),
    sender: hex().notNull(),
    nonce: uint256().notNull(),
    maxFeePerGas: uint256().notNull(),
    authorization: json().$type<SignedAuthorization>(),
    acceptedAt: instant().notNull(),

    /** Whether a bundler has ever said that it has the operation. */
    acknowledged: boolean().notNull().default(false),
    /** How many times in a row the bundler has found the operation invalid. */
    strikes: integer().notNull().default(0),
    /** Why the server has stopped submitting it. An `outcome` overrules this. */
    dropped: json().$type<Failure>(),

    /** No block before this one used the nonce. */
    searchFrom: safeInteger(),
    /** The height at which the nonce was first seen used, while no event says by what. */
    nonceUsedAt: safeInteger(),
    outcome: json().$type<Outcome>(),
    /** Whether `outcome` comes from a final block. Such a row never changes. */
    final: boolean().notNull().default(false),

    /** When the job looks at it next. Null once it has nothing left to do. */
    dueAt: instant(),
    keptUntil: instant().notNull(),
  },
  (table) => [
    index("calls_by_nonce").on(table.chainId, table.sender, table.nonce),
    index("calls_due").on(table.chainId, table.dueAt).where(sql`due_at is not null`),
    index("calls_by_retention").on(table.keptUntil),
  ],
);

export type PreparationRow = typeof preparations.$inferSelect;
export type CallRow = typeof calls.$inferSelect;
