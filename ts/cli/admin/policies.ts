import type { Command } from "commander";
import { CliError } from "../CliError.js";
import { addAdminGroup } from "./addAdminGroup.js";
import { addPolicyFlags, collect, type PolicyFlags, toRules } from "./policiesFlags.js";

/** `mortise policies` */
export function addPolicyCommands(program: Command): void {
  const policies = addAdminGroup(program, "policies", "manage what the server sponsors, and read what it has spent");
  const connect = async () => (await import("./client.js")).connectAdmin(policies.opts());
  const print = async (reply: unknown) => (await import("./client.js")).printJson(reply);
  const show = async (path: string) => print(await (await connect()).request("GET", path));

  const create = policies.command("create").description("make a policy").option("--chain <id>", "the chain it pays on");
  addPolicyFlags(create).action(async (flags: PolicyFlags) => {
    const policy = await toFields(flags);
    for (const field of ["name", "chain"] as const) {
      if (policy[field] === undefined) throw new CliError(`A policy needs a ${field}. Give --${field}.`);
    }
    const rules = await spellOut(policy.rules, policy.chain);
    await print(await (await connect()).request("POST", "/policies", { ...policy, rules }));
  });

  policies
    .command("list")
    .description("list the policies")
    .action(() => show("/policies"));
  policies
    .command("show <id>")
    .description("print a policy")
    .action((id: string) => show(pathOf(id)));

  addPolicyFlags(policies.command("update <id>").description("change the rules that are named, and keep the others"))
    .option("--unset <rules>", "remove rules, such as max-total,webhook", collect)
    .option("--rotate-webhook-secret", "replace the webhook's secret, and print the new one this once")
    .action(async (id: string, flags: PolicyFlags) => {
      const { chain, ...patch } = await toFields(flags);
      const admin = await connect();
      const policy = await admin.request<{ chain: string }>("GET", pathOf(id));
      // A file that `show` wrote names the chain.
      if (chain !== undefined) {
        const named = (await import("../../server/policies/accounts.js")).chain.safeParse(chain).data;
        if (named !== policy.chain) throw new CliError("A policy's chain cannot change. Create another policy.");
      }
      const { rotateWebhookSecret } = flags;
      const rules = await spellOut(patch.rules, policy.chain);
      await print(await admin.request("PATCH", pathOf(id), { ...patch, rules, rotateWebhookSecret }));
    });

  policies
    .command("spending <id>")
    .description("print what is reserved and spent: in total, by period and by sender")
    .option("--period <period>", "day, week or month (default: the policy's)")
    .option("--sender <address>", "count this sender alone")
    .option("--limit <number>", "the most periods and senders to print (default: 100)")
    .option("--after <next>", "go on from the last page's `next`")
    .action((id: string, query: Record<string, string>) =>
      show(`${pathOf(id)}/spending?${new URLSearchParams(query)}`),
    );
  policies
    .command("operations <id>")
    .description("list the operations that a policy has approved, the latest first")
    .option("--limit <number>", "the most to print (default: 100)")
    .option("--after <next>", "go on from the last page's `next`")
    .action((id: string, query: Record<string, string>) =>
      show(`${pathOf(id)}/operations?${new URLSearchParams(query)}`),
    );
}

function pathOf(id: string): string {
  if (!/^[0-9a-f-]{36}$/i.test(id))
    throw new CliError("That is not a policy's id. `mortise policies list` shows them.");
  return `/policies/${id}`;
}

/** Flags win over the file. The server checks the result. */
async function toFields(flags: PolicyFlags) {
  const file = flags.file === undefined ? {} : (await import("./policiesFile.js")).readPolicyFile(flags.file);
  const { name = file.name, chain = file.chain, active = file.active } = flags;
  return { name, chain, active, rules: { ...file.rules, ...toRules(flags) } };
}

async function spellOut(rules: Record<string, unknown>, chain: unknown) {
  return (await import("./policiesValues.js")).spellOut(rules, chain);
}
