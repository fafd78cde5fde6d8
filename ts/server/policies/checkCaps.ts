import type { Database } from "../database/Database.js";
import { type Counter, keyOf, nothing, readCounters, type Scope } from "./counters.js";
import { PolicyRefusal } from "./PolicyRefusal.js";
import type { Policy } from "./policy.js";
import type { Rules } from "./rules.js";

/** The rules that cap a counter's amount and its count. */
function capsOn({ sender, period }: Scope, rules: Rules) {
  if (period === "ever") {
    return sender ? (["maxPerSender", "maxCountPerSender"] as const) : (["maxTotal", "maxCountTotal"] as const);
  }
  if (period !== rules.period) return undefined;
  return sender
    ? (["maxPerSenderPerPeriod", "maxCountPerSenderPerPeriod"] as const)
    : (["maxPerPeriod", "maxCountPerPeriod"] as const);
}

/**
 * Refuses changes that would raise a counter above its cap. What raises nothing passes, even under a cap that has since
 * been lowered. A refusal gives no figures of the budget: an app's key is often public.
 */
export async function checkCaps(db: Database, { id, rules }: Pick<Policy, "id" | "rules">, changes: Counter[]) {
  const capped = changes.filter((change) => capsOn(change, rules)?.some((rule) => rules[rule] !== undefined));
  const current = await readCounters(db, capped);

  for (const change of capped) {
    const [amountRule, countRule] = capsOn(change, rules) ?? [];
    if (!amountRule || !countRule) continue;
    const { reserved, reservedCount, spent, spentCount } = current.get(keyOf(change)) ?? nothing;
    const [maxAmount, maxCount] = [rules[amountRule], rules[countRule]];
    if (maxAmount !== undefined && change.reserved > 0n && spent + reserved + change.reserved > BigInt(maxAmount)) {
      throw new PolicyRefusal(id, amountRule, "too little of this budget is left for the operation's greatest cost.");
    }
    if (maxCount !== undefined && change.reservedCount > 0 && spentCount + reservedCount >= maxCount) {
      throw new PolicyRefusal(id, countRule, "no more operations are allowed.");
    }
  }
}
