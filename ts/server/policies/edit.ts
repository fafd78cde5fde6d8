import { eq } from "drizzle-orm";
import { HTTPException } from "hono/http-exception";
import type { Database } from "../database/Database.js";
import { createWebhookSecret } from "../webhooks/signature.js";
import { type Policy, type PolicyInput, type PolicyPatch, policyInputSchema, policyPatchSchema } from "./policy.js";
import { findConflict, type Rules } from "./rules.js";
import { lockPolicies } from "./slots.js";
import { policies } from "./tables.js";

/** Leaves the webhook's secret out. */
export function toPolicy({ id, name, chain, active, rules, createdAt }: typeof policies.$inferSelect): Policy {
  return { id, name, chain, active, rules, createdAt: createdAt.toISOString() };
}

export async function createPolicy(db: Database, input: PolicyInput): Promise<Policy> {
  const fields = policyInputSchema.parse(input);
  assertConsistent(fields.chain, fields.rules);
  const webhookSecret = fields.rules.webhook && createWebhookSecret();
  const row = { ...fields, id: crypto.randomUUID(), createdAt: new Date(), webhookSecret: webhookSecret ?? null };
  await db.insert(policies).values(row);
  return { ...toPolicy(row), ...(webhookSecret && { webhookSecret }) };
}

export function updatePolicy(db: Database, id: string, patch: PolicyPatch): Promise<Policy | undefined> {
  const changes = policyPatchSchema.parse(patch);
  return db.transaction(async (tx) => {
    const [old] = await lockPolicies(tx, [id]);
    if (!old) return undefined;
    const { name = old.name, active = old.active, rotateWebhookSecret } = changes;
    const named = Object.entries(changes.rules ?? {}).filter(([, value]) => value !== undefined);
    const merged = Object.entries({ ...old.rules, ...Object.fromEntries(named) });
    const rules: Rules = Object.fromEntries(merged.filter(([, value]) => value !== null));
    assertConsistent(old.chain, rules);
    if (rotateWebhookSecret && !rules.webhook) throw invalid("rotateWebhookSecret: the policy has no webhook");

    const newSecret = rules.webhook && (rotateWebhookSecret || !old.webhookSecret) ? createWebhookSecret() : undefined;
    const fields = { name, active, rules, webhookSecret: rules.webhook ? (newSecret ?? old.webhookSecret) : null };
    await tx.update(policies).set(fields).where(eq(policies.id, id));
    return { ...toPolicy({ ...old, ...fields }), ...(newSecret && { webhookSecret: newSecret }) };
  });
}

function assertConsistent(chain: string, rules: Rules): void {
  const conflict = findConflict(chain, rules);
  if (conflict) throw invalid(conflict);
}

function invalid(message: string): HTTPException {
  return new HTTPException(400, { message });
}
