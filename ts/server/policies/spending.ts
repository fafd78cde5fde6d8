import { z } from "@hono/zod-openapi";
import { and, desc, eq, gt, lt, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { account } from "./accounts.js";
import { nothing } from "./counters.js";
import { periods } from "./periods.js";
import type { Policy } from "./policy.js";
import { approvalStatuses, approvals, counters } from "./tables.js";

const limit = z.coerce.number().int().min(1).max(1000).default(100);
const usage = z.object({ reserved: z.string(), reservedCount: z.int(), spent: z.string(), spentCount: z.int() });

export const spendingQuery = z.strictObject({
  period: z.enum(periods).optional().describe("Defaults to the policy's, or else to day"),
  sender: account.optional().describe("Counts this sender alone"),
  after: account.optional().describe("The last page's next"),
  limit,
});

export const spendingSchema = z.object({
  total: usage,
  period: z.enum(periods),
  periods: z.array(usage.extend({ start: z.iso.date() })).describe("The latest first"),
  senders: z.array(usage.extend({ sender: z.string() })),
  next: z.string().nullable().describe("Set if there are more senders"),
});

export const operationsQuery = z.strictObject({
  after: z.coerce.number().int().min(1).optional().describe("The last page's next"),
  limit,
});

export const operationsSchema = z.object({
  operations: z.array(
    z.object({
      reference: z.string(),
      sender: z.string(),
      status: z.enum(approvalStatuses),
      maxCost: z.string(),
      cost: z.string().nullable(),
      approvedAt: z.iso.datetime(),
      expiresAt: z.int(),
    }),
  ),
  next: z.string().nullable(),
});

export type Spending = z.infer<typeof spendingSchema>;
export type Operations = z.infer<typeof operationsSchema>;

function toUsage({ reserved, reservedCount, spent, spentCount } = nothing) {
  return { reserved: String(reserved), reservedCount, spent: String(spent), spentCount };
}

export function readSpending(db: Database, policy: Policy, query: z.infer<typeof spendingQuery>): Promise<Spending> {
  const { period = policy.rules.period ?? "day", sender = "", after = "", limit } = query;
  const [ofSender, isEver] = [eq(counters.sender, sender), sql`${counters.period} = 'ever'`];

  // One snapshot, so that the parts add up.
  return db.transaction(
    async (tx) => {
      const select = (...conditions: Parameters<typeof and>) =>
        tx
          .select()
          .from(counters)
          .where(and(eq(counters.policyId, policy.id), ...conditions));
      const [total] = await select(ofSender, isEver);
      const byPeriod = await select(ofSender, eq(counters.period, period)).orderBy(desc(counters.start)).limit(limit);
      const bySender = await select(isEver, sender ? ofSender : gt(counters.sender, after))
        .orderBy(counters.sender)
        .limit(limit + 1);
      return {
        total: toUsage(total),
        period,
        periods: byPeriod.map((row) => ({ start: row.start, ...toUsage(row) })),
        senders: bySender.slice(0, limit).map((row) => ({ sender: row.sender, ...toUsage(row) })),
        next: bySender.length > limit ? (bySender[limit - 1]?.sender ?? null) : null,
      };
    },
    { isolationLevel: "repeatable read", accessMode: "read only" },
  );
}

/** The latest first. */
export async function listOperations(
  db: Database,
  policy: Policy,
  { after, limit }: z.infer<typeof operationsQuery>,
): Promise<Operations> {
  const rows = await db
    .select()
    .from(approvals)
    .where(and(eq(approvals.policyId, policy.id), after ? lt(approvals.position, after) : undefined))
    .orderBy(desc(approvals.position))
    .limit(limit + 1);
  return {
    operations: rows.slice(0, limit).map(({ reference, sender, status, maxCost, cost, approvedAt, expiresAt }) => ({
      reference,
      sender,
      status,
      maxCost: String(maxCost),
      cost: cost === null ? null : String(cost),
      approvedAt: approvedAt.toISOString(),
      expiresAt,
    })),
    next: rows.length > limit ? String(rows[limit - 1]?.position) : null,
  };
}
