import { z } from "@hono/zod-openapi";
import { httpUrl } from "../settings/fields.js";
import { account, isAccountOn, isSolana } from "./accounts.js";
import { periods } from "./periods.js";
import { usd } from "./usd.js";

function wholeUnits(bits: number) {
  const error = 'must be a whole number of the smallest unit, as a decimal string such as "1000000"';
  return z
    .string(error)
    .regex(/^(0|[1-9]\d{0,77})$/, { error, abort: true })
    .refine((text) => BigInt(text) >> BigInt(bits) === 0n, `must fit ${bits} bits`);
}

const amount = wholeUnits(256);
const count = z.int("must be a whole number").min(0);
const accounts = z.array(account).max(10_000);
const time = z.iso.datetime({ offset: true, error: "must be a time with its zone, such as 2027-01-31T00:00:00Z" });

const webhook = z.strictObject({
  url: httpUrl.in.max(2000).refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "must be a URL of printable characters"),
  approveOnFailure: z.boolean().optional(),
});

const token = z.strictObject({
  address: account,
  /** The token's smallest units for 10^18 of the chain's. */
  rate: wholeUnits(128).refine((text) => text !== "0", "must be more than 0"),
});

/** Flat, so that a change to one rule cannot drop another. A rule that is absent sets no limit. */
export const rulesSchema = z
  .strictObject({
    maxPerOperation: amount,
    maxPerSender: amount,
    maxPerPeriod: amount,
    maxPerSenderPerPeriod: amount,
    maxTotal: amount,
    maxCountPerSender: count,
    maxCountPerPeriod: count,
    maxCountPerSenderPerPeriod: count,
    maxCountTotal: count,
    period: z.enum(periods),
    allowedSenders: accounts,
    blockedSenders: accounts,
    allowedTargets: accounts,
    blockedTargets: accounts,
    startsAt: time,
    endsAt: time,
    webhook,
    tokens: z.array(token).max(100),
    tokensOnly: z.boolean(),
    maxSpendPerTxnUsd: usd,
    feesOnly: z.boolean(),
  })
  .partial();

export type Rules = z.infer<typeof rulesSchema>;

/** What is wrong with rules that are each well formed. */
export function findConflict(chain: string, rules: Rules): string | undefined {
  const periodic = Object.keys(rules).find((rule) => rule.endsWith("PerPeriod"));
  if (periodic && !rules.period) return `rules.${periodic}: needs the rule period (${periods.join(", ")})`;
  if (rules.startsAt && rules.endsAt && Date.parse(rules.startsAt) >= Date.parse(rules.endsAt)) {
    return "rules.endsAt: must be after startsAt";
  }
  const solanaRule = (["maxSpendPerTxnUsd", "feesOnly"] as const).find((rule) => rules[rule] !== undefined);
  if (solanaRule && !isSolana(chain)) return `rules.${solanaRule}: is only for a Solana chain, such as solana:devnet`;
  const tokens = rules.tokens?.map(({ address }) => address) ?? [];
  if (new Set(tokens).size < tokens.length) return "rules.tokens: names one token twice";
  if (rules.tokensOnly && tokens.length === 0) return "rules.tokensOnly: needs at least one of tokens";

  const { allowedSenders, blockedSenders, allowedTargets, blockedTargets } = rules;
  const lists = { allowedSenders, blockedSenders, allowedTargets, blockedTargets, tokens };
  for (const [rule, list] of Object.entries(lists)) {
    const stranger = list?.find((entry) => !isAccountOn(chain, entry));
    if (stranger) return `rules.${rule}: ${stranger} is not an address on chain ${chain}`;
  }
  return undefined;
}
