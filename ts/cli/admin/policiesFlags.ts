import { type Command, Option } from "commander";
import type { Rules } from "../../server/policies/rules.js";
import { CliError } from "../CliError.js";

/** Each rule's flag is its name with hyphens. */
const ruleFlags: Record<Exclude<keyof Rules, "webhook">, [argument: string, description: string]> = {
  maxPerOperation: ["<amount>", "the most that one operation may cost"],
  maxPerSender: ["<amount>", "each sender's budget"],
  maxPerPeriod: ["<amount>", "each period's budget"],
  maxPerSenderPerPeriod: ["<amount>", "each sender's budget in a period"],
  maxTotal: ["<amount>", "the whole budget"],
  maxCountPerSender: ["<count>", "operations for each sender"],
  maxCountPerPeriod: ["<count>", "operations in a period"],
  maxCountPerSenderPerPeriod: ["<count>", "operations for each sender in a period"],
  maxCountTotal: ["<count>", "operations in all"],
  period: ["<period>", "day, week or month, in UTC"],
  allowedSenders: ["<list>", "the only senders"],
  blockedSenders: ["<list>", "senders to refuse"],
  allowedTargets: ["<list>", "the only addresses that may be called"],
  blockedTargets: ["<list>", "addresses that may not be called"],
  startsAt: ["<time>", "such as 2027-01-31T09:00:00Z. A date alone is 00:00 UTC."],
  endsAt: ["<time>", "the first moment at which it refuses"],
  tokens: ["<list>", "tokens that may pay for gas, each as address=rate"],
  tokensOnly: ["", "give no gas for free"],
  maxSpendPerTxnUsd: ["<dollars>", "on Solana, the most that one transaction may cost"],
  feesOnly: ["", "on Solana, pay no rent"],
};

export interface PolicyFlags extends Partial<Record<keyof typeof ruleFlags, unknown>> {
  file?: string;
  name?: string;
  chain?: string;
  active?: boolean;
  tokens?: string[];
  webhook?: string;
  approveOnFailure?: boolean;
  rotateWebhookSecret?: boolean;
  unset?: string[];
}

const hyphenate = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

/** A list is written with commas, or by repeating its flag. */
export function collect(text: string, earlier: string[] = []): string[] {
  const items = text.split(/[\s,]+/).filter(Boolean);
  // An unset shell variable must not empty a block list.
  if (items.length === 0) throw new CliError("A list is empty. To remove a rule, use --unset.");
  return [...earlier, ...items];
}

export function addPolicyFlags(command: Command): Command {
  command
    .option("--file <path>", "a JSON file with any of name, chain, active and rules. Flags win over it.")
    .option("--name <name>", "what the policy is for")
    .option("--active", "switch it on")
    .option("--no-active", "switch it off");
  for (const [rule, [argument, description]] of Object.entries(ruleFlags)) {
    const option = new Option(`--${hyphenate(rule)} ${argument}`.trim(), description);
    command.addOption(argument === "<list>" ? option.argParser(collect) : option);
  }
  return command
    .option("--webhook <url>", "a service that must approve each operation")
    .option("--approve-on-failure", "with --webhook: approve when it gives no valid answer")
    .addHelpText(
      "after",
      "\nAmounts are like 0.1eth, 5gwei, 1000wei or 0.5sol. A list has commas, and replaces the old one.",
    );
}

export function toRules(flags: PolicyFlags): Record<string, unknown> {
  const { tokens, webhook, approveOnFailure, unset = [] } = flags;
  if (approveOnFailure && webhook === undefined) throw new CliError("--approve-on-failure needs --webhook.");
  const rules = Object.fromEntries(Object.entries(flags).filter(([name]) => name in ruleFlags));
  if (tokens) rules.tokens = tokens.map(toToken);
  if (webhook !== undefined) rules.webhook = { url: webhook, approveOnFailure };

  for (const name of unset) {
    const rule = [...Object.keys(ruleFlags), "webhook"].find((known) => hyphenate(known) === hyphenate(name));
    if (!rule) throw new CliError(`--unset: there is no rule ${name}.`);
    if (rules[rule] != null) throw new CliError(`${name} is both set and unset.`);
    rules[rule] = null;
  }
  return rules;
}

function toToken(text: string) {
  const [address, rate, ...rest] = text.split("=");
  if (!rate || rest.length > 0) throw new CliError("--tokens: write each as address=rate.");
  return { address, rate };
}
