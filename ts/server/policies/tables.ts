import { sql } from "drizzle-orm";
import { bigserial, boolean, index, jsonb, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { instant, safeInteger, uint256 } from "../database/columns.js";
import type { Period } from "./periods.js";
import type { Rules } from "./rules.js";

export const policies = pgTable("policies", {
  id: uuid().primaryKey().defaultRandom(),
  name: text().notNull(),
  chain: text().notNull(),
  active: boolean().notNull(),
  rules: jsonb().$type<Rules>().notNull(),
  /** Kept as it is, because it signs. Null without a webhook. */
  webhookSecret: text(),
  createdAt: instant().notNull().defaultNow(),
});

/** `replaced`: another approval of its slot has landed. */
export const approvalStatuses = ["reserved", "settled", "replaced", "expired"] as const;

/** One row for each signature that has left the server. */
export const approvals = pgTable(
  "policy_approvals",
  {
    chain: text().notNull(),
    reference: text().notNull(),
    position: bigserial({ mode: "number" }),
    policyId: uuid()
      .notNull()
      .references(() => policies.id),
    sender: text().notNull(),
    slot: text().notNull(),
    status: text({ enum: approvalStatuses }).notNull(),
    maxCost: uint256().notNull(),
    cost: uint256(),
    /** Decides the periods that it counts in, whenever it lands. */
    approvedAt: instant().notNull(),
    expiresAt: safeInteger().notNull(),
  },
  ({ chain, reference, position, policyId, slot, status, approvedAt, expiresAt }) => [
    primaryKey({ columns: [chain, reference] }),
    index("policy_approvals_by_policy").on(policyId, position),
    index("policy_approvals_by_slot").on(slot).where(sql`${status} = 'reserved'`),
    index("policy_approvals_by_expiry").on(chain, expiresAt).where(sql`${status} = 'reserved'`),
    index("policy_approvals_unused").on(approvedAt).where(sql`${status} in ('replaced', 'expired')`),
  ],
);

/** Running sums of the approvals, kept for every scope whatever the rules, so that a new cap counts the past. */
export const counters = pgTable(
  "policy_counters",
  {
    policyId: uuid()
      .notNull()
      .references(() => policies.id),
    /** Empty for all senders together. */
    sender: text().notNull(),
    period: text().$type<Period | "ever">().notNull(),
    /** The period's first day. Empty for `ever`. */
    start: text().notNull(),
    reserved: uint256().notNull(),
    reservedCount: safeInteger().notNull(),
    spent: uint256().notNull(),
    spentCount: safeInteger().notNull(),
  },
  ({ policyId, sender, period, start }) => [
    primaryKey({ columns: [policyId, sender, period, start] }),
    index("policy_counters_by_sender").on(policyId, sender).where(sql`${period} = 'ever'`),
  ],
);
