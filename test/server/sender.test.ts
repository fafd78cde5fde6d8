import { randomUUID } from "node:crypto";
import { type Hex, parseEther, parseGwei } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { findRevertData } from "../../ts/sdk/errors/causes.js";
import { type Connection, parseSettings, type Variables } from "../../ts/server/index.js";
import { senderAttempts, senderSpending, senderTasks } from "../../ts/server/sender/tables.js";
import { startChain, type TestChain } from "../support/stack.js";
import { startBackend } from "./backend.js";
import { openTestDatabase } from "./databases.js";
import { type Intercept, setUpRelayer, startNodeRelay } from "./relayer.js";

let node: TestChain;
let connection: Connection;
let relayer: Awaited<ReturnType<typeof setUpRelayer>>;

beforeAll(async () => {
  [node, connection] = await Promise.all([
    startChain({ deploy: "nothing", anvilArgs: ["--no-mining"] }),
    openTestDatabase(),
  ]);
});
afterAll(() => Promise.all([node?.stop(), connection?.close()]));

beforeEach(async () => {
  vi.setSystemTime("2030-01-01T06:00:00Z");
  await connection.executeSql("delete from sender_tasks; delete from sender_spending");
  await setBaseFee("1");
  relayer = await setUpRelayer(node);
});
afterEach(() => void vi.useRealTimers());

const mine = (blocks = 1) => node.testClient.mine({ blocks });
const wait = (minutes: number) => vi.setSystemTime(Date.now() + minutes * 60_000);
const transactionOf = ({ transactionHash: hash }: { transactionHash: Hex }) =>
  node.publicClient.getTransaction({ hash });
const countAttempts = () => connection.db.$count(senderAttempts);
const charged = async () =>
  (await connection.db.select().from(senderSpending)).reduce((sum, row) => sum + row.amount, 0n);
const paid = async () => parseEther("1") - (await node.publicClient.getBalance(relayer));
const refusal = (limit: string) => ({ name: "SenderRefusal", data: { code: "RELAYER_REFUSED", limit } });
const rejection = JSON.stringify({ jsonrpc: "2.0", id: 1, error: { code: -32000, message: "oversized data" } });

async function setBaseFee(gwei: string) {
  await node.testClient.setNextBlockBaseFeePerGas({ baseFeePerGas: parseGwei(gwei) });
  await mine();
}

/** Sends with the relayer's key, as another program might. */
function sendFromOutside(gwei = "10") {
  const fees = { maxFeePerGas: parseGwei(gwei), maxPriorityFeePerGas: parseGwei(gwei) };
  const account = privateKeyToAccount(relayer.privateKey);
  return node.walletClient.sendTransaction({ account, to: relayer.address, nonce: 0, gas: 21_000n, ...fees });
}

async function start(variables: Variables = {}, intercept?: Intercept) {
  const rpcUrl = intercept ? (await startNodeRelay(node.rpcUrl, intercept)).url : node.rpcUrl;
  const server = await startBackend({
    connection,
    stack: { rpcUrl },
    variables: { MORTISE_RELAYER_KEY: relayer.privateKey, ...variables },
  });
  onTestFinished(server.stop);
  const { sender } = server.services;
  if (!sender) throw new Error("The server has no sender.");
  const chain = server.backend.chains.get(31337);
  return {
    server,
    sender,
    submit: (key: string, service = "tests") => sender.submit({ chain, service, key, to: relayer.counter, data: "0x" }),
    async find(key: string) {
      const task = await sender.find({ chain, key });
      if (!task) throw new Error(`No task has the key ${key}.`);
      return task;
    },
    tend: () => server.backend.jobs.run("sender-31337"),
  };
}

describe("submitting", () => {
  test("a call is made once, reserved at its worst case and charged at its cost", async () => {
    const { sender, submit } = await start();
    const task = await submit("a");
    expect(task).toMatchObject({ status: "pending", final: false });
    const { gas, maxFeePerGas = 0n } = await transactionOf(task);
    expect(await charged()).toBe(gas * maxFeePerGas);
    expect(await submit("a")).toEqual(task);

    await mine();
    const blockNumber = Number(await node.publicClient.getBlockNumber());
    const done = { ...task, status: "confirmed", final: true, blockNumber };
    expect(await Promise.all([sender.get(task.id), sender.get(task.id), submit("a")])).toEqual([done, done, done]);
    await mine();
    expect(await relayer.calls()).toBe(1);
    expect(await charged()).toBe(await paid());
    expect([await sender.get(randomUUID()), await sender.get("no id")]).toEqual([undefined, undefined]);
  });

  test("a call that would revert throws its revert data and costs nothing", async () => {
    await relayer.breakCounter();
    const { submit } = await start();
    expect(await submit("a").catch(findRevertData)).toBe("0xdeadbeef");
    expect([await countAttempts(), await charged()]).toEqual([0, 0n]);
  });

  test("a call that reverts on chain is charged and not repeated", async () => {
    const { submit } = await start();
    const { id } = await submit("a");
    await relayer.breakCounter();
    await mine();
    expect(await submit("a")).toMatchObject({ id, status: "reverted", final: true });
    expect(await charged()).toBe(await paid());
  });

  test("concurrent submissions on two servers take one nonce for each key", async () => {
    const servers = [await start(), await start()];
    const tasks = await Promise.all(servers.flatMap(({ submit }) => [..."abcdef"].map((key) => submit(key))));
    expect(new Set(tasks.map(({ id }) => id)).size).toBe(6);
    await mine();
    expect([await relayer.calls(), await relayer.nonce()]).toEqual([6, 6]);
  });

  test("a nonce is not reused when its task ends while another is being submitted", async () => {
    const other = await start();
    let overtake: (() => Promise<unknown>) | undefined = async () => {
      await other.submit("first");
      await mine();
      expect(await other.find("first")).toMatchObject({ final: true });
    };
    const { submit } = await start({}, async ({ method }, forward) => {
      if (method !== "eth_getTransactionCount") return forward();
      const once = overtake;
      overtake = undefined;
      await once?.();
      return JSON.stringify({ jsonrpc: "2.0", id: 1, result: "0x0" });
    });
    expect(await transactionOf(await submit("second"))).toMatchObject({ nonce: 1 });
  });

  test.each([
    ["maxGas", { MORTISE_RELAYER_MAX_GAS: "50000" }],
    ["maxFee", { MORTISE_RELAYER_MAX_FEE_GWEI_31337: "0.5" }],
    ["chainBudget", { MORTISE_RELAYER_DAILY_BUDGET_31337: "0.00001" }],
    ["serviceBudget", { MORTISE_RELAYER_SHARE_TESTS: "0" }],
  ])("the limit %s refuses by name and records nothing", async (limit, variables) => {
    await expect((await start(variables)).submit("a")).rejects.toMatchObject(refusal(limit));
    expect([await countAttempts(), await charged()]).toEqual([0, 0n]);
  });

  test("the balance must cover every waiting transaction", async () => {
    const { submit } = await start();
    await submit("a");
    await node.testClient.setBalance({ address: relayer.address, value: (3n * (await charged())) / 2n });
    await expect(submit("b")).rejects.toMatchObject(refusal("balance"));
  });

  test("concurrent calls overspend neither a service's share nor the chain's budget, which each day renews", async () => {
    // A call's worst case is about 0.00024.
    const { submit } = await start({ MORTISE_RELAYER_DAILY_BUDGET: "0.0008", MORTISE_RELAYER_SHARE: "70" });
    const accepted = async (service: string) => {
      const results = await Promise.allSettled([..."abcdef"].map((key) => submit(service + key, service)));
      return results.filter(({ status }) => status === "fulfilled").length;
    };
    expect([await accepted("one"), await accepted("two")]).toEqual([2, 1]);
    expect(await charged()).toBeLessThanOrEqual(parseEther("0.0008"));
    wait(24 * 60);
    expect(await accepted("three")).toBe(2);
  });
});

describe("a transaction that is not mined", () => {
  test("is recorded before its broadcast, and sent again after an outage", async () => {
    let recorded = 0;
    const cut = await start({}, async ({ method }, forward) => {
      if (method !== "eth_sendRawTransaction") return forward();
      recorded = await countAttempts();
      return "<html>";
    });
    const task = await cut.submit("a");
    expect(recorded).toBe(1);
    expect(await (await start({}, async () => "<html>")).find("a")).toEqual(task);

    const { tend, find } = await start();
    await tend();
    await mine();
    expect(await find("a")).toMatchObject({ status: "confirmed", transactionHash: task.transactionHash });
  });

  test("has its fees raised once by overlapping runs, and the rise reserved", async () => {
    const { submit, tend, find } = await start();
    const task = await submit("a");
    await setBaseFee("20");
    await tend();
    expect(await find("a")).toEqual(task);

    wait(2);
    await Promise.all([tend(), tend()]);
    expect(await countAttempts()).toBe(2);
    const { gas, maxFeePerGas = 0n } = await transactionOf(await find("a"));
    expect(await charged()).toBe(gas * maxFeePerGas);
    await mine();
    await tend();
    expect([await relayer.calls(), await charged()]).toEqual([1, await paid()]);
  });

  test("is not given up because it would revert after itself", async () => {
    // Sets slot 0, and reverts if it was set.
    await node.testClient.setCode({ address: relayer.counter, bytecode: "0x600054600c576001600055005b5f5ffd" });
    const { submit, tend, find } = await start();
    await submit("a");
    wait(2);
    await tend();
    await mine();
    expect([await countAttempts(), (await find("a")).status]).toEqual([2, "confirmed"]);
  });

  test("is confirmed by whichever attempt is mined", async () => {
    const task = await (await start()).submit("a");
    const { tend, find } = await start({}, async ({ method }, forward) =>
      method === "eth_sendRawTransaction" ? rejection : forward(),
    );
    wait(2);
    await tend();
    expect((await find("a")).transactionHash).not.toBe(task.transactionHash);
    await mine();
    expect(await find("a")).toMatchObject({ status: "confirmed", transactionHash: task.transactionHash });
  });

  test("is not raised beyond the budget", async () => {
    const { submit, tend } = await start({ MORTISE_RELAYER_DAILY_BUDGET: "0.001" });
    await submit("a");
    const before = await charged();
    await setBaseFee("20");
    wait(2);
    await tend();
    expect([await countAttempts(), await charged()]).toEqual([1, before]);
  });

  test("is not raised beyond the fee cap, and is given up after an hour", async () => {
    const { submit, tend, find } = await start({ MORTISE_RELAYER_MAX_FEE_GWEI: "2.5" });
    expect(await transactionOf(await submit("a"))).toMatchObject({ maxFeePerGas: parseGwei("2.5") });
    wait(2);
    await tend();
    expect(await countAttempts()).toBe(1);
    wait(60);
    await tend();
    await mine();
    expect(await find("a")).toMatchObject({ status: "failed", error: expect.stringContaining("within an hour") });
    expect(await relayer.calls()).toBe(0);
  });

  test("becomes a no-op if it begins to revert, and fails only when that is final", async () => {
    const { submit, tend, find } = await start({ MORTISE_CONFIRMATIONS_31337: "2" });
    await submit("a");
    await relayer.breakCounter();
    wait(2);
    await tend();
    await mine(2);
    expect(await find("a")).toMatchObject({ status: "pending", final: false });
    await mine();
    expect(await find("a")).toMatchObject({ status: "failed", final: true, error: expect.stringContaining("revert") });
    expect(await charged()).toBe(await paid());
  });

  test("becomes a no-op if the node keeps refusing it, so that later ones are mined", async () => {
    const target = relayer.counter.slice(2).toLowerCase();
    const { submit, tend, find } = await start({}, async ({ method, params }, forward) =>
      method === "eth_sendRawTransaction" && params[0]?.includes(target) ? rejection : forward(),
    );
    const first = await submit("a");
    await (await start()).submit("b");
    for (let round = 0; round < 3; round++) {
      wait(2);
      await tend();
    }
    await mine();
    expect(await find("a")).toMatchObject({ status: "failed", error: "The node would not take the transaction." });
    expect(await find("b")).toMatchObject({ status: "confirmed" });

    const second = await submit("a");
    expect(second.id).not.toBe(first.id);
    expect(await find("a")).toEqual(second);
  });

  test("becomes a no-op if the balance no longer covers it", async () => {
    const { submit, tend, find } = await start();
    await node.testClient.dropTransaction({ hash: (await submit("a")).transactionHash });
    await node.testClient.setBalance({ address: relayer.address, value: (await charged()) / 2n });
    wait(2);
    await tend();
    await mine();
    expect(await find("a")).toMatchObject({ status: "failed", error: expect.stringContaining("no longer pay") });
  });

  test("is still sent after a change of key", async () => {
    await node.testClient.dropTransaction({ hash: (await (await start()).submit("a")).transactionHash });
    const { tend, find } = await start({ MORTISE_RELAYER_KEY: (await setUpRelayer(node)).privateKey });
    wait(2);
    await tend();
    await mine();
    expect([await countAttempts(), (await find("a")).status]).toEqual([1, "confirmed"]);
  });
});

describe("a key that is also used elsewhere", () => {
  test("queues behind the outside transaction, and fills the gap if that is dropped", async () => {
    const { submit, tend, find } = await start();
    const hash = await sendFromOutside();
    expect(await transactionOf(await submit("a"))).toMatchObject({ nonce: 1 });
    await tend();
    expect(await countAttempts()).toBe(1);

    await node.testClient.dropTransaction({ hash });
    await Promise.all([tend(), tend()]);
    await mine();
    expect([(await find("a")).status, await relayer.nonce()]).toEqual(["confirmed", 2]);
  });

  test("replaces an outside transaction that holds a task up for too long", async () => {
    const { submit, tend, find } = await start();
    const hash = await sendFromOutside("1");
    await submit("a");
    wait(2);
    await tend();
    await mine();
    await expect(node.publicClient.getTransactionReceipt({ hash })).rejects.toThrow("could not be found");
    expect([(await find("a")).status, await relayer.nonce()]).toEqual(["confirmed", 2]);
  });

  test("fails the task whose nonce was taken, at no charge", async () => {
    const { submit, find } = await start();
    await submit("a");
    await sendFromOutside();
    await mine();
    expect([(await find("a")).status, (await find("a")).status]).toEqual(["pending", "pending"]);
    wait(2);
    expect(await find("a")).toMatchObject({ status: "failed", error: expect.stringContaining("outside") });
    expect(await charged()).toBe(0n);
    expect(await transactionOf(await submit("a"))).toMatchObject({ nonce: 1 });
  });
});

describe("a chain that goes back", () => {
  test("a reorganisation makes a task pending again, and it is mined once", async () => {
    const { submit, tend, find } = await start({ MORTISE_CONFIRMATIONS_31337: "2" });
    const id = await node.testClient.snapshot();
    await submit("a");
    await mine();
    expect(await find("a")).toMatchObject({ status: "confirmed", final: false });
    await node.testClient.revert({ id });
    expect(await find("a")).toMatchObject({ status: "pending" });
    await tend();
    await mine(3);
    expect(await find("a")).toMatchObject({ status: "confirmed", final: true });
    expect(await relayer.calls()).toBe(1);
  });

  test("a reset frees the keys and nonces of the tasks that it undid", async () => {
    const { submit, tend, find } = await start();
    const id = await node.testClient.snapshot();
    await submit("a");
    await submit("b");
    await mine();
    await tend();
    await node.testClient.dropTransaction({ hash: (await submit("c")).transactionHash });
    // PGlite reads the clock that these tests have stopped.
    wait(0.1);
    await node.testClient.revert({ id });

    expect(await find("b")).toMatchObject({ status: "failed", error: expect.stringContaining("no longer has") });
    expect(await transactionOf(await submit("b"))).toMatchObject({ nonce: 0 });
    await tend();
    await mine();
    expect([(await find("b")).status, (await find("c")).status]).toEqual(["confirmed", "confirmed"]);
    expect([await relayer.calls(), await relayer.nonce()]).toEqual([2, 3]);
  });
});

describe("running it", () => {
  test("metrics show the balance, and neither they nor the log hold the key", async () => {
    const { server, submit } = await start();
    await submit("a");
    await server.backend.jobs.run("sender-metrics-31337");
    const metrics = await server.backend.metrics.metrics();
    expect(metrics).toContain('mortise_sender_balance{chain="31337"} 1\n');
    expect(metrics).toContain('mortise_sender_pending_tasks{chain="31337"} 1\n');
    expect(metrics).toContain('mortise_sender_budget_left{chain="31337"} 0.499');
    expect(metrics + server.log.join()).not.toContain(relayer.privateKey.slice(2));
  });

  test("only tasks that have been final for 30 days are pruned", async () => {
    vi.useRealTimers();
    const { server, submit, tend } = await start();
    await submit("final");
    await mine();
    await tend();
    await submit("open");
    const keysAfter = async (days: number) => {
      wait(days * 24 * 60);
      await server.backend.jobs.run("sender-prune");
      return (await connection.db.select().from(senderTasks)).map(({ key }) => key).sort();
    };
    expect([await keysAfter(29), await keysAfter(2)]).toEqual([["final", "open"], ["open"]]);
  });

  test.each([
    ["MORTISE_RELAYER_KEY", "0x12"],
    ["MORTISE_RELAYER_DAILY_BUDGET", "1eth"],
    ["MORTISE_RELAYER_DAILY_BUDGET_BASE", "1"],
    ["MORTISE_RELAYER_MAX_FEE_GWEI", "0.0000000001"],
    ["MORTISE_RELAYER_SHARE_KEEPER", "101"],
  ])("a bad %s stops start-up by name", (name, value) => {
    expect(() => parseSettings({ [name]: value })).toThrow(`${name} must`);
  });
});
