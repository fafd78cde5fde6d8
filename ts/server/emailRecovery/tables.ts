import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import type { Hash } from "viem";
import type { EmailModule, RecoveryOwner, ZkProverOutput } from "../../sdk/index.js";
import type { RelayerRefusal } from "../../sdk/recovery/email/relayer.js";
import { hex, instant, safeInteger, uint256 } from "../database/columns.js";

const target = () => ({
  chainId: safeInteger().notNull(),
  module: text().$type<EmailModule>().notNull(),
  account: hex().notNull(),
  /** Whose limits pay for its transactions. */
  apiKeyId: uuid().notNull(),
});

/** What lies behind a guardian's commitment. Kept for as long as the account has that guardian. */
export const emailInvitations = pgTable(
  "email_invitations",
  {
    id: uuid().primaryKey().defaultRandom(),
    ...target(),
    commitment: hex().notNull(),
    /** As the owner spelled it, which a ZK commitment depends on. */
    email: text().notNull(),
    /** In lower case. */
    sender: text().notNull(),
    code: hex().notNull(),
    ownerName: text(),
    mailings: integer().notNull().default(0),
    mailedAt: instant(),
    /** The relayer saw the acceptance itself. The chain's word is not enough: an account can trust a key of its own. */
    hasConsented: boolean().notNull().default(false),
    refusal: jsonb().$type<RelayerRefusal>(),
    checkedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    uniqueIndex("email_invitations_guardian").on(table.chainId, table.module, table.account, table.commitment),
    index().on(table.sender),
    index().on(table.code),
    index().on(table.checkedAt),
  ],
);

export const emailRequests = pgTable(
  "email_requests",
  {
    /** It binds the chain, the module and the account. */
    recoveryHash: hex().primaryKey(),
    ...target(),
    nonce: uint256().notNull(),
    recoveryData: hex().notNull(),
    command: text().notNull(),
    newOwner: jsonb().$type<{ value: RecoveryOwner }>().notNull(),
    oldOwner: hex(),
    /** The commitments of the guardians who were mailed. */
    asked: jsonb().$type<Hash[]>().notNull().default([]),
    /** A block at which it was not yet completed, from which its completion is looked for. */
    openBlock: safeInteger().notNull(),
    ending: text().$type<"completed" | "cancelled" | "expired">(),
    endedBlock: safeInteger(),
    transactionHash: hex(),
    refusal: jsonb().$type<RelayerRefusal>(),
    failures: integer().notNull().default(0),
    /** By the chain's clock: when the delay ends. */
    readyAt: safeInteger(),
    /** By the server's clock: when to look again. Null once the ending is final. */
    dueAt: instant(),
    askedAt: instant().notNull().defaultNow(),
  },
  (table) => [
    index().on(table.chainId, table.module, table.account, table.askedAt),
    index().on(table.chainId, table.dueAt),
    index().on(table.chainId, table.readyAt),
  ],
);

/** Guardians' mail, until it is dealt with. */
export const emailMessages = pgTable(
  "email_messages",
  {
    /** The SHA-256 of the message. */
    id: hex().primaryKey(),
    /** In base64, since mail may hold any byte. */
    raw: text().notNull(),
    /** Proofs take minutes, so they have a job of their own. */
    lane: text().$type<"inbox" | "proofs">().notNull().default("inbox"),
    /** The DKIM record that verified it, so that neither a retry nor a change of keys needs DNS. */
    record: text(),
    proofs: jsonb().$type<Record<Hash, ZkProverOutput>>().notNull().default({}),
    failures: integer().notNull().default(0),
    dueAt: instant().notNull().defaultNow(),
    receivedAt: instant().notNull().defaultNow(),
  },
  (table) => [index().on(table.lane, table.dueAt)],
);

/** What has counted against each daily limit. */
export const emailCharges = pgTable(
  "email_charges",
  { scope: text().notNull(), item: text().notNull(), chargedAt: instant().notNull().defaultNow() },
  (table) => [primaryKey({ columns: [table.scope, table.item] }), index().on(table.chargedAt)],
);

export type InvitationRow = typeof emailInvitations.$inferSelect;
export type RequestRow = typeof emailRequests.$inferSelect;
export type MessageRow = typeof emailMessages.$inferSelect;
