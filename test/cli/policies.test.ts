import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { addPolicyCommands } from "../../ts/cli/admin/policies.js";
import { adminKey, startBackend, type TestServer } from "../server/backend.js";
import { alice, bob, shop, usage, withPolicy } from "../server/policyEngine.js";

const folder = mkdtempSync(join(tmpdir(), "mortise-policies-"));
let server: TestServer;
beforeAll(async () => {
  server = await startBackend();
  writeFileSync(join(folder, "stack.json"), JSON.stringify({ serverUrl: server.url, adminKey }));
});
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

/** Runs `mortise policies …` and returns what it prints. */
async function policies(line: string, ...more: string[]) {
  const program = new Command().exitOverride();
  addPolicyCommands(program);
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  try {
    await program.parseAsync(["policies", ...line.split(" "), ...more, "--data-dir", folder], { from: "user" });
    return JSON.parse(log.mock.lastCall?.[0]);
  } finally {
    log.mockRestore();
  }
}

function save(content: string | Buffer): string {
  const path = join(folder, "policy.json");
  writeFileSync(path, content);
  return path;
}

const create = "create --name App --chain 8453";

it("creates a policy from flags, and changes only what is named", async () => {
  const { webhookSecret, ...policy } = await policies(
    `${create} --max-total 1.5ETH --max-per-operation 5gwei --max-per-sender 7 --max-count-total 0 --ends-at 2030-01-01`,
    ...["--blocked-senders", `${alice}, ${bob}`, "--blocked-senders", shop, "--tokens", `${shop}=3000`],
    ...["--webhook", "http://127.0.0.1/hook", "--approve-on-failure"],
  );
  const kept = {
    maxPerOperation: "5000000000",
    maxPerSender: "7",
    maxCountTotal: 0,
    endsAt: "2030-01-01T00:00:00Z",
    blockedSenders: [alice, bob, shop].map((address) => address.toLowerCase()),
    tokens: [{ address: shop.toLowerCase(), rate: "3000" }],
  };
  const webhook = { url: "http://127.0.0.1/hook", approveOnFailure: true };
  expect(policy.rules).toEqual({ ...kept, maxTotal: "1500000000000000000", webhook });
  expect(webhookSecret).toMatch(/^whsec_/);
  expect((await policies("list")).policies).toContainEqual({ ...policy, active: true });

  await policies(`update ${policy.id} --no-active --unset max-total,webhook`);
  await policies(`update ${policy.id} --tokens-only`);
  expect(await policies(`show ${policy.id}`)).toEqual({
    ...policy,
    active: false,
    rules: { ...kept, tokensOnly: true },
  });
});

const text = '{\r\n"name": "Café", "chain": 10,\r\n"rules": {"maxTotal": "0.1 eth", "maxCountTotal": 3}}';

it.each([
  ["UTF-8", Buffer.from(text)],
  ["UTF-8 with a BOM", Buffer.from(`\uFEFF${text}`)],
  ["UTF-16 LE", Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16 BE without a BOM", Buffer.from(text, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(text, "latin1")],
])("reads a file in %s, under the flags", async (_, bytes) => {
  expect(await policies("create --max-count-total 4 --file", save(bytes))).toMatchObject({
    name: "Café",
    chain: "10",
    rules: { maxTotal: "100000000000000000", maxCountTotal: 4 },
  });
});

it("reads a period in any case, and addresses with spaces around them", async () => {
  const file = save(JSON.stringify({ rules: { period: "Day", blockedSenders: [` ${alice}\u00a0`] } }));
  expect((await policies(`${create} --file`, file)).rules).toEqual({
    period: "day",
    blockedSenders: [alice.toLowerCase()],
  });
});

it("takes back what it showed, but no other chain", async () => {
  const edited = { ...(await policies(create)), rules: { maxTotal: "5" } };
  const update = (file: object) => policies(`update ${edited.id} --file`, save(JSON.stringify(file)));
  expect(await update(edited)).toEqual(edited);
  expect(await update({ ...edited, chain: "0x2105" })).toEqual(edited);
  await expect(update({ ...edited, chain: "1" })).rejects.toThrow("chain cannot change");
});

it.each([
  [`${create} --max-total 0.1`, "Write it like 0.1eth"],
  [`${create} --max-total 1,000eth`, "Write it like 0.1eth"],
  [`${create} --max-total 0.0000000001gwei`, "not a whole number of wei"],
  [`${create} --max-count-total 1.5`, "maxCountTotal: must be a whole number"],
  [`${create} --ends-at 01/02/2030`, "endsAt: must be a time"],
  [`${create} --blocked-senders ,`, "A list is empty"],
  [`${create} --tokens ${shop}`, "address=rate"],
  [`${create} --approve-on-failure`, "needs --webhook"],
  [`${create} --file absent.json`, "Cannot read absent.json (ENOENT)"],
  ["create --name App", "Give --chain"],
  [`update ${crypto.randomUUID()} --unset max-totl`, "there is no rule max-totl"],
  [`update ${crypto.randomUUID()} --max-total 1 --unset maxTotal`, "both set and unset"],
  [`show ${crypto.randomUUID()}`, "There is no policy"],
  ["show App", "not a policy's id"],
])("explains the mistake %#", async (line, cause) => {
  await expect(policies(line)).rejects.toMatchObject({ name: "CliError", message: expect.stringContaining(cause) });
});

it.each([
  ['{\n"rules": {},\n}', "not JSON at line 3"],
  ['{"maxTotal": "1"}', "maxTotal"],
  ['{"rules": {"maxTotl": "1"}}', "maxTotl"],
  ['{"rules": {"maxTotal": 1000000000000000001}}', "as a decimal string"],
  ['{"rules": {"blockedSenders": [], "webhook": {"url": "}"}, "blockedSenders": []}}', '"blockedSenders" twice'],
])("refuses the file %j", async (content, cause) => {
  await expect(policies(`${create} --file`, save(content))).rejects.toThrow(cause);
});

it("prints spending and operations", async () => {
  const policy = await withPolicy(server);
  await policy.settle(await policy.reserve(10n), 4n);
  const { reference } = await policy.reserve(20n, { sender: bob });
  expect((await policies(`spending ${policy.id}`)).total).toEqual(usage(20, 1, 4, 1));
  expect((await policies(`spending ${policy.id} --sender ${bob}`)).total).toEqual(usage(20, 1));
  expect((await policies(`operations ${policy.id} --limit 1`)).operations).toMatchObject([{ reference }]);
});

it("reads a Solana policy's amounts in its own units", async () => {
  const { id, rules } = await policies(
    "create --name App --chain solana:devnet --max-total 1.5SOL --max-spend-per-txn-usd $.50 --fees-only",
  );
  expect(rules).toEqual({ maxTotal: "1500000000", maxSpendPerTxnUsd: "0.50", feesOnly: true });
  expect((await policies(`update ${id} --max-total 7lamports`)).rules.maxTotal).toBe("7");
  await expect(policies(`update ${id} --max-total 1eth`)).rejects.toThrow("0.5sol");
  await expect(policies(`${create} --max-total 1sol`)).rejects.toThrow("0.1eth");
  await expect(policies(`${create} --max-spend-per-txn-usd 1`)).rejects.toThrow("only for a Solana chain");
});
