import { z } from "@hono/zod-openapi";
import { chain } from "./accounts.js";
import { type Rules, rulesSchema } from "./rules.js";

const name = z
  .string()
  .trim()
  .min(1, "must not be blank")
  .max(200)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "must be one line of text");

export const policyInputSchema = z.strictObject({
  name,
  chain,
  active: z.boolean().default(true),
  rules: rulesSchema.default({}),
});

const ruleChanges = z.strictObject(
  Object.fromEntries(Object.entries(rulesSchema.shape).map(([rule, schema]) => [rule, schema.nullable()])),
) as z.ZodType<RuleChanges, RuleChanges>;

/** A rule that is named is replaced, or removed by null. The others stay. */
export type RuleChanges = { [Rule in keyof Rules]?: Rules[Rule] | null };

export const policyPatchSchema = z
  .strictObject({
    name,
    active: z.boolean(),
    rules: ruleChanges,
    rotateWebhookSecret: z.boolean(),
  })
  .partial();

export const policySchema = z.object({
  id: z.uuid(),
  name: z.string(),
  chain: z.string(),
  active: z.boolean(),
  rules: rulesSchema,
  createdAt: z.iso.datetime(),
  webhookSecret: z.string().optional().describe("Only in the reply to the request that made it"),
});

export type PolicyInput = z.input<typeof policyInputSchema>;
export type PolicyPatch = z.input<typeof policyPatchSchema>;
export type Policy = z.infer<typeof policySchema>;

/** The last second, since 1970, at which an approval under this policy may be valid. */
export function latestExpiry({ rules }: Pick<Policy, "rules">): number {
  return rules.endsAt ? Math.floor(Date.parse(rules.endsAt) / 1000) : Number.POSITIVE_INFINITY;
}
