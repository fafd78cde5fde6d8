import { canonical } from "./accounts.js";
import { PolicyRefusal, type RefusingRule } from "./PolicyRefusal.js";
import { latestExpiry, type Policy } from "./policy.js";
import type { ReserveRequest, ScreenRequest } from "./requests.js";
import { parseUsd } from "./usd.js";

type Checked = Pick<Policy, "id" | "chain" | "active" | "rules">;

/** Every rule that needs neither the counters nor the webhook. Those on cost and expiry apply once they are known. */
export function checkRules(policy: Checked, request: ScreenRequest & Partial<ReserveRequest>, now: Date): void {
  const { rules } = policy;
  function refuse(rule: RefusingRule, reason: string): never {
    throw new PolicyRefusal(policy.id, rule, reason);
  }

  if (!policy.active) refuse("active", "it is switched off.");
  if (policy.chain !== request.chain) refuse("chain", `it is for chain ${policy.chain}, not ${request.chain}.`);
  if (rules.startsAt && now < new Date(rules.startsAt)) refuse("startsAt", `it starts at ${rules.startsAt}.`);
  if (rules.endsAt && now >= new Date(rules.endsAt)) refuse("endsAt", `it ended at ${rules.endsAt}.`);

  const sender = canonical(request.sender);
  if (rules.blockedSenders?.includes(sender)) refuse("blockedSenders", `${sender} is blocked.`);
  if (rules.allowedSenders?.includes(sender) === false) refuse("allowedSenders", `${sender} is not listed.`);

  if (!request.targets) refuse("encoding", "the operation's calls cannot be decoded.");
  for (const target of new Set(request.targets.map(canonical))) {
    if (rules.blockedTargets?.includes(target)) refuse("blockedTargets", `${target} is blocked.`);
    if (rules.allowedTargets?.includes(target) === false) refuse("allowedTargets", `${target} is not listed.`);
  }

  if (request.token === undefined) {
    if (rules.tokensOnly) refuse("tokensOnly", "gas must be paid for in one of its tokens.");
  } else if (findRate(policy, request.token) === undefined) {
    refuse("tokens", `${request.token} is not listed.`);
  }

  const { cost, costUsd, expiresAt } = request;
  if (cost !== undefined && rules.maxPerOperation !== undefined && cost > BigInt(rules.maxPerOperation)) {
    refuse("maxPerOperation", `the operation may cost ${cost}, and the cap is ${rules.maxPerOperation}.`);
  }
  const usdCap = rules.maxSpendPerTxnUsd;
  if (cost !== undefined && usdCap !== undefined && (costUsd === undefined || costUsd > parseUsd(usdCap))) {
    refuse("maxSpendPerTxnUsd", `the transaction may cost ${cost} lamports, and the cap is $${usdCap}.`);
  }
  if (expiresAt !== undefined && expiresAt > latestExpiry(policy)) {
    refuse("endsAt", `the approval would outlast its end at ${rules.endsAt}.`);
  }
}

/** The rate at which a policy takes a token, if it does. */
export function findRate({ rules }: Pick<Policy, "rules">, token: string): bigint | undefined {
  const listed = rules.tokens?.find(({ address }) => address === canonical(token));
  return listed && BigInt(listed.rate);
}
