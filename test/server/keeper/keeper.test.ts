import { sql } from "drizzle-orm";
import { type Address, erc20Abi, keccak256, parseEther, toHex } from "viem";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import * as sdk from "../../../ts/sdk/index.js";
import { getStrategyTypedData } from "../../../ts/sdk/strategies/signStrategy.js";
import { parseSettings } from "../../../ts/server/index.js";
import type { KeeperSettings } from "../../../ts/server/keeper/settings.js";
import { keeperJobs, keeperRuns } from "../../../ts/server/keeper/tables.js";
import { type AnvilClient, connect, transact } from "../../peers/client.js";
import { randomAddress } from "../../support/accounts.js";
import { type AutomatedAccount, mortiseKind } from "../../support/automation.js";
import { startChain, type TestChain } from "../../support/stack.js";
import { deployUniswap, type TestUniswap } from "../../support/uniswap.js";
import { type BackendOptions, startBackend, type TestServer } from "../backend.js";
import { setUpRelayer, startNodeRelay } from "../relayer.js";
import { startUpstream } from "../servers.js";
import { day, deploySwitch, fee, listCounter, subscribe } from "./orders.js";

let chain: TestChain;
let client: AnvilClient;
let server: TestServer;
let relayer: Awaited<ReturnType<typeof setUpRelayer>>;
let keeper: sdk.KeeperClient;
let account: AutomatedAccount;
let nonceAtStart: number;

const variables = () => ({
  MORTISE_KEEPER: "on",
  MORTISE_RELAYER_KEY: relayer.privateKey,
  MORTISE_FIRST_BLOCK_31337: "0",
});
const newAccount = () => mortiseKind.create(client, addresses.requestModule, addresses.dca, addresses.strategyModule);
const sent = async () => (await relayer.nonce()) - nonceAtStart;
const jobs = (of = account) => keeper.listJobs({ account: of.address });
const now = async () => Number((await client.getBlock()).timestamp);

const patience = { timeout: 30_000, interval: 5 };

async function pass(times = 1, on = server) {
  for (let n = 0; n < times; n++) {
    await on.backend.jobs.run("keeper-31337");
    // Anvil answers a transaction before it has mined it.
    if (await client.getAutomine()) await expect.poll(client.getTxpoolStatus, patience).toMatchObject({ pending: 0 });
  }
}

async function advance(seconds: number) {
  await client.increaseTime({ seconds });
  await client.mine({ blocks: 1 });
}

function configure(changes: Partial<KeeperSettings>) {
  const settings = server.backend.settings.keeper as KeeperSettings;
  const before = { ...settings };
  Object.assign(settings, changes);
  // These run in reverse order.
  onTestFinished(() => void Object.assign(settings, before));
}

/** Another server on the same database. */
async function startReplica(options: BackendOptions = {}) {
  const { connection } = server;
  const replica = await startBackend({
    stack: chain,
    connection,
    ...options,
    variables: { ...variables(), ...options.variables },
  });
  onTestFinished(replica.stop);
  return replica;
}

beforeAll(async () => {
  chain = await startChain();
  client = await connect(chain.rpcUrl);
  relayer = await setUpRelayer(chain);
  server = await startBackend({ stack: chain, variables: variables() });
  keeper = sdk.createKeeperClient(server);
}, 120_000);

afterAll(async () => {
  await server?.stop();
  await chain?.stop();
});

beforeEach(async () => {
  await pass();
  await server.backend.db.delete(keeperJobs);
  await server.backend.jobs.run("sender-31337");
  account = await newAccount();
  nonceAtStart = await relayer.nonce();
});

describe("payments", () => {
  test("collects an open subscription once in each period, until it is cancelled", async () => {
    const subscription = await subscribe(client, account);
    const closed = await subscribe(client, account, { isOpen: false });
    await pass(3);
    expect([await subscription.payments(), await closed.payments(), await sent()]).toEqual([1, 0, 1]);
    const { nextDueAt } = await sdk.getPaymentRequest(client, subscription);
    const [job] = await jobs();
    expect(job).toMatchObject({ kind: "payment", status: "scheduled", dueAt: nextDueAt, failures: 0 });
    expect(await client.getTransaction({ hash: job?.transactionHash ?? "0x" })).toMatchObject({
      from: relayer.address.toLowerCase(),
    });

    await advance(day);
    await pass(3);
    expect(await subscription.payments()).toBe(2);

    await account.send(sdk.toCancelAllRequestsCall());
    await pass();
    expect(await jobs()).toMatchObject([{ status: "ended", reason: "The request is lapsed." }]);
    expect(await sent()).toBe(2);
  });

  test("waits for the payer's approval of a one-time request, and ends with its payment", async () => {
    const ask = sdk.toNewRequestCall({ payer: account.address, amount: fee, validUntil: (await now()) + day });
    const [request] = sdk.getCreatedRequests(await transact(client, ask)) as [sdk.PaymentRequestReference];
    await transact(client, sdk.toSetOpenCollectionCall({ ...request, isOpen: true }));
    await pass();
    expect(await jobs()).toMatchObject([{ status: "paused" }]);
    await account.send(sdk.toApproveRequestCall(request));
    await pass(2);
    expect(await jobs()).toMatchObject([{ status: "ended", reason: "The request is completed." }]);
  });

  test("backs off from a payer without funds, spends nothing on it, and collects once it can pay", async () => {
    const subscription = await subscribe(client, account, { amount: parseEther("20") });
    for (const [index, pause] of [30, 60, 120].entries()) {
      await pass(2);
      expect(await jobs()).toMatchObject([{ status: "failing", failures: index + 1, checkAt: (await now()) + pause }]);
      await advance(pause);
    }
    expect(await sent()).toBe(0);
    await client.setBalance({ address: account.address, value: parseEther("30") });
    await pass(2);
    expect(await subscription.payments()).toBe(1);
    expect(await jobs()).toMatchObject([{ status: "scheduled", failures: 0 }]);
  });

  test("is pointed at a subscription whose logs it never read", async () => {
    const { id, payments } = await subscribe(client, account);
    configure({ onlyFor: [randomAddress().toLowerCase()] });
    await pass();
    expect(await jobs()).toMatchObject([{ status: "waiting", reason: expect.stringContaining("ONLY_FOR") }]);
    await server.backend.db.delete(keeperJobs);
    configure({ onlyFor: [account.address.toLowerCase()] });

    const subject = { kind: "payment", account: account.address } as const;
    await expect(keeper.watch({ ...subject, id: id + 1n })).rejects.toThrow("The request is unknown.");
    const job = await keeper.watch({ ...subject, id });
    await pass(2);
    expect([await payments(), (await keeper.getJob(job)).status]).toEqual([1, "scheduled"]);
  });
});

describe("fairness", () => {
  test("accounts and kinds take turns, however many jobs one account has waiting", async () => {
    configure({ jobsPerPass: 0 });
    for (let n = 0; n < 5; n++) await subscribe(client, account);
    const late = await subscribe(client, await newAccount());
    const counter = await listCounter(client);
    await pass();
    await advance(10);
    await keeper.registerStrategy(await counter.sign(account));
    // The busy account's jobs are the oldest.
    await server.backend.db.execute(
      sql`update keeper_jobs set check_at = 1 where kind = 'payment' and account = ${account.address.toLowerCase()}`,
    );
    configure({ jobsPerPass: 3 });
    await pass();
    expect([await late.payments(), await counter.runs(), await sent()]).toEqual([1, 1, 3]);
  });

  test("an account gets only so many transactions in a day", async () => {
    configure({ runsPerAccount: 1 });
    await advance(day - ((await now()) % day));
    await subscribe(client, account);
    await subscribe(client, account);
    await pass(3);
    expect(await sent()).toBe(1);
    expect((await jobs()).map(({ status }) => status).sort()).toEqual(["scheduled", "waiting"]);
  });

  test("refuses a run above its gas limit", async () => {
    configure({ maxGas: 50_000n });
    await subscribe(client, account);
    await pass();
    expect(await jobs()).toMatchObject([{ status: "failing", reason: expect.stringContaining("allows 50000") }]);
  });
});

describe("restarts and reorganisations", () => {
  test("a job whose record was lost after the broadcast is not sent again", async () => {
    const { payments } = await subscribe(client, account);
    await client.setAutomine(false);
    onTestFinished(() => client.setAutomine(true));
    await pass();
    await server.backend.db.update(keeperJobs).set({ status: "scheduled", transactionHash: null });
    await Promise.all([pass(2), pass(2, await startReplica())]);
    expect(await jobs()).toMatchObject([{ status: "running" }]);
    await client.mine({ blocks: 1 });
    await pass(2);
    expect([await payments(), await sent()]).toEqual([1, 1]);
  });

  test("takes a job up again when its cancellation is undone", async () => {
    const subscription = await subscribe(client, account);
    await pass(2);
    const id = await client.snapshot();
    await account.send(sdk.toCancelRequestCall(subscription));
    await pass();
    expect(await jobs()).toMatchObject([{ status: "ended" }]);
    await client.revert({ id });
    await advance(day);
    await pass();
    expect(await subscription.payments()).toBe(2);
  });

  test("leaves an undone run to the sender, which repeats that very transaction", async () => {
    const replica = await startReplica({ variables: { MORTISE_CONFIRMATIONS_31337: "20" } });
    const { payments } = await subscribe(client, account);
    const id = await client.snapshot();
    await pass(2, replica);
    const [before] = await jobs();
    expect(before?.status).toBe("scheduled");
    await client.revert({ id });
    await client.mine({ blocks: 2 });
    await pass(2, replica);
    expect([await payments(), (await jobs())[0]?.status]).toEqual([0, "running"]);
    await replica.backend.jobs.run("sender-31337");
    await pass(2, replica);
    expect([await payments(), await sent()]).toEqual([1, 1]);
    expect(await jobs()).toMatchObject([{ status: "scheduled", transactionHash: before?.transactionHash }]);
  });

  test("runs again on a development chain that has lost the run", async () => {
    const { payments } = await subscribe(client, account);
    const id = await client.snapshot();
    await pass(2);
    await client.revert({ id });
    await pass(2);
    expect([await payments(), await sent()]).toEqual([1, 1]);
  });

  test("reads logs in smaller ranges from a node that refuses large ones", async () => {
    const { payments } = await subscribe(client, account);
    await client.mine({ blocks: 20 });
    let refusals = 0;
    const relay = await startNodeRelay(chain.rpcUrl, async ({ method, params }, forward) => {
      const [range] = params as unknown as [{ fromBlock: string; toBlock: string }];
      if (method !== "eth_getLogs" || Number(range.toBlock) - Number(range.fromBlock) < 4) return forward();
      refusals++;
      return JSON.stringify({ id: 1, error: { code: -32005, message: "Too many blocks." } });
    });
    await pass(1, await startReplica({ stack: { rpcUrl: relay.url } }));
    expect([await payments(), refusals > 0]).toEqual([1, true]);
  });
});

describe("strategies", () => {
  test("runs one once its trigger holds, once, and claims the refund", async () => {
    await account.send(sdk.toSetStrategyFeeLimitsCall({ feeCap: parseEther("0.1"), maxPriorityFee: 10n ** 10n }));
    const [counter, trigger] = [await listCounter(client), await deploySwitch(client)];
    const signed = await counter.sign(account, trigger.terms);
    const job = await keeper.registerStrategy(signed);
    expect((await keeper.registerStrategy(signed)).id).toBe(job.id);
    await pass(2);
    expect([(await keeper.getJob(job)).status, await sent()]).toEqual(["waiting", 0]);

    await trigger.set(true);
    await advance(15);
    await pass(3);
    expect([await counter.runs(), await sent(), (await keeper.getJob(job)).status]).toEqual([1, 1, "ended"]);

    const earned = () => sdk.getStrategyFees(client, { earner: relayer.address });
    await server.backend.jobs.run("keeper-claim-31337");
    expect(await earned()).toBeGreaterThan(0n);
    for (let n = 0; n < 10; n++) await keeper.registerStrategy(await counter.sign(account));
    await pass(2);
    expect(await counter.runs()).toBe(11);
    await server.backend.jobs.run("keeper-claim-31337");
    expect(await earned()).toBe(0n);
  });

  test("backs off when the trigger no longer holds in the block", async () => {
    const [counter, trigger] = [await listCounter(client), await deploySwitch(client)];
    await trigger.set(true);
    await keeper.registerStrategy(await counter.sign(account, trigger.terms));
    await client.setAutomine(false);
    onTestFinished(() => client.setAutomine(true));
    await pass();
    await trigger.set(false);
    await client.mine({ blocks: 1 });
    await pass(2);
    expect(await jobs()).toMatchObject([{ status: "failing", reason: expect.stringContaining("no longer held") }]);
  });

  test("ends one that is cancelled or expires", async () => {
    const [counter, { terms }] = [await listCounter(client), await deploySwitch(client)];
    const signed = await counter.sign(account, terms);
    const cancelled = await keeper.registerStrategy(signed);
    const expired = await keeper.registerStrategy(
      await counter.sign(account, { ...terms, deadline: (await now()) + 600 }),
    );
    await pass();
    await account.send(sdk.toCancelStrategyCall(signed));
    await pass();
    expect((await keeper.getJob(cancelled)).status).toBe("ended");
    await advance(601);
    await pass();
    expect((await keeper.getJob(expired)).reason).toContain("deadline passed");
  });

  test("forgets its failures once it is only waiting for its trigger", async () => {
    const [counter, trigger] = [await listCounter(client), await deploySwitch(client)];
    await keeper.registerStrategy(await counter.sign(account, trigger.terms));
    await server.backend.db.update(keeperJobs).set({ status: "failing", failures: 7 });
    await pass();
    expect(await jobs()).toMatchObject([{ status: "waiting", failures: 0 }]);
  });

  test("runs a sequential nonce as soon as the one before it is spent", async () => {
    const counter = await listCounter(client);
    const terms = await counter.sign(account);
    const { epoch } = sdk.unpackStrategyNonce(terms.nonce);
    for (const salt of [1, 0]) {
      const nonce = sdk.packStrategyNonce({ account: account.address, epoch, deadline: 0, salt });
      const signature = await account.signTypedData(getStrategyTypedData({ ...terms, nonce, value: 0n }));
      await keeper.registerStrategy({ ...terms, nonce, signature });
      await pass(3);
    }
    expect(await counter.runs()).toBe(2);
  });

  test("keeps only an account's latest ended strategies, since letting one expire is free", async () => {
    configure({ strategiesPerAccount: 1 });
    const [counter, { terms }] = [await listCounter(client), await deploySwitch(client)];
    const ids = [];
    for (let n = 0; n < 4; n++) {
      const signed = await counter.sign(account, { ...terms, deadline: (await now()) + 600 });
      ids.push((await keeper.registerStrategy(signed)).id);
      await advance(601);
      await pass();
    }
    expect((await jobs()).map(({ id }) => id).sort()).toEqual(ids.slice(2).sort());
  });

  test("refuses what the account did not sign, and more than the limits allow", async () => {
    configure({ strategiesPerAccount: 1, strategiesPerKey: 2 });
    const counter = await listCounter(client);
    const signed = await counter.sign(account, { salt: 1 });
    const refusalOf = (strategy: sdk.SignedStrategy) =>
      keeper.registerStrategy(strategy).catch((error) => error.shortMessage);
    expect(await refusalOf({ ...signed, strategyData: "0x01" })).toContain("does not accept the signature");
    expect(await refusalOf({ ...signed, module: randomAddress() })).toContain("only through the module");
    expect(await refusalOf({ ...signed, chainId: 1 })).toContain("Chain 1 is not supported");
    expect(await refusalOf({ ...signed, account: randomAddress() })).toContain("belongs to another account");
    expect(await refusalOf({ ...signed, signature: "0x1" })).toContain("json.signature");
    // A later sequential nonce reverts before the module asks for the signature.
    const { epoch } = sdk.unpackStrategyNonce(signed.nonce);
    const nonce = sdk.packStrategyNonce({ account: account.address, epoch, deadline: 0, salt: 5 });
    expect(await refusalOf({ ...signed, nonce })).toContain("does not accept the signature");

    await keeper.registerStrategy(signed);
    expect(await refusalOf(await counter.sign(account, { salt: 1, strategyData: "0x01" }))).toContain("this nonce");
    expect(await refusalOf(await counter.sign(account))).toContain("The account has 1");
    await keeper.registerStrategy(await counter.sign(await newAccount()));
    expect(await refusalOf(await counter.sign(await newAccount()))).toContain("This API key has 2");
    expect(JSON.stringify(await jobs())).not.toContain(signed.signature.slice(2, 130));
  });
});

describe("swaps", () => {
  const signerKey = generatePrivateKey();
  const source = { provider: privateKeyToAddress(signerKey), dataKey: keccak256(toHex("ETH_USD")), maxAge: 120 };
  const dollars = 10n ** 6n;
  let uniswap: TestUniswap;
  let usd: Address;
  let eth: Address;
  const balanceOf = (address: Address, owner = account.address) =>
    client.readContract({ abi: erc20Abi, address, functionName: "balanceOf", args: [owner] });

  beforeAll(async () => {
    uniswap = await deployUniswap(chain);
    [usd, eth] = [await uniswap.deployToken(6), await uniswap.deployToken(18)];
    await uniswap.createPool({ base: eth, quote: usd, price: "2000" });
  }, 60_000);

  async function createPlan(terms: Partial<sdk.DcaTerms>) {
    await uniswap.mint(usd, account.address, 1000n * dollars);
    const plan = { route: uniswap.route(usd, eth), amountIn: 100n * dollars, period: day, ...terms };
    await account.send(sdk.toCreateDcaPlanCall(plan));
  }

  async function startProvider(feed: { price?: number }, more = {}) {
    const { url } = await startUpstream((response) => response.end(JSON.stringify(feed)));
    const MORTISE_MARKET_ETH_USD = `url=${url} price=price time=none cacheMs=0`;
    return startReplica({
      variables: { MORTISE_MARKET_ETH_USD, MORTISE_PRICE_SIGNER_KEY: signerKey, MORTISE_PRICE_CLOCK: "chain", ...more },
    });
  }

  test("runs a DCA plan in each period that it is not paused, and takes the tip", async () => {
    await createPlan({ minAmountOut: 1n, maxTip: dollars, maxSwaps: 2 });
    await pass(3);
    expect([await balanceOf(usd), await balanceOf(usd, relayer.address)]).toEqual([899n * dollars, dollars]);
    await account.send(sdk.toPauseDcaPlanCall({ id: 1n }));
    await advance(day);
    await pass();
    expect([(await jobs())[0]?.status, await sent()]).toEqual(["paused", 1]);

    configure({ takesTips: false });
    await account.send(sdk.toResumeDcaPlanCall({ id: 1n }));
    await pass(2);
    expect(await balanceOf(usd)).toBe(799n * dollars);
    expect(await jobs()).toMatchObject([{ status: "ended", reason: "The plan is finished." }]);
  });

  test("has the price stored for a plan with an oracle, and waits while there is none", async () => {
    await createPlan({ oracle: { ...source, sells: "quote", slippageBps: 100 } });
    await pass();
    expect(await jobs()).toMatchObject([{ status: "waiting" }]);
    const feed: { price?: number } = {};
    const provider = await startProvider(feed);
    await advance(15);
    await pass(1, provider);
    expect(await jobs()).toMatchObject([{ status: "waiting", reason: expect.stringContaining("source of ETH_USD") }]);
    feed.price = 2000;
    await advance(15);
    await pass(3, provider);
    expect([await balanceOf(usd), await sent()]).toEqual([900n * dollars, 2]);
  });

  test("stops having prices stored for a plan that none is fresh enough for", async () => {
    await createPlan({ oracle: { ...source, maxAge: 1, sells: "quote", slippageBps: 100 } });
    const provider = await startProvider({ price: 2000 });
    await client.setAutomine(false);
    onTestFinished(() => client.setAutomine(true));
    for (const status of ["waiting", "waiting", "failing"]) {
      await advance(31);
      await pass(1, provider);
      expect(await jobs()).toMatchObject([{ status }]);
    }
    await advance(31);
  });

  test("counts the prices stored for a plan that keeps failing against the account's day", async () => {
    await advance(day - ((await now()) % day));
    const oracle = { ...source, maxAge: 30, sells: "quote", slippageBps: 100 } as const;
    await createPlan({ amountIn: 5000n * dollars, period: 120, oracle });
    const provider = await startProvider({ price: 2000 }, { MORTISE_KEEPER_RUNS_PER_ACCOUNT: "2" });
    for (let n = 0; n < 4; n++) {
      await advance(31);
      // The first pass may end before its price is mined. The second then makes the try.
      await pass(2, provider);
    }
    expect(await sent()).toBe(2);
    expect(await jobs()).toMatchObject([{ status: "waiting", reason: expect.stringContaining("for today") }]);
  });

  test("spends nothing on a stop-loss until the price has fallen, then stores it and sells", async () => {
    await transact(client, sdk.toAttestStrategyCall({ strategy: addresses.stopLoss, operation: "delegatecall" }));
    account = await mortiseKind.create(client);
    const trust = { allowsDelegatecall: true, attesters: [client.account.address] };
    await account.send(...sdk.toEnableStrategiesCalls({ account: account.address, feeCap: fee, ...trust }));
    const amount = parseEther("1");
    await uniswap.mint(eth, account.address, amount);
    const terms = { route: uniswap.route(eth, usd), amount, source, threshold: parseEther("1900"), slippageBps: 100 };
    await keeper.registerStrategy(await sdk.signStrategy(client, { account, ...sdk.toStopLoss(terms) }));

    const feed = { price: 1901 };
    const provider = await startProvider(feed);
    await pass(2, provider);
    expect(await sent()).toBe(0);
    feed.price = 1900;
    await advance(15);
    await pass(3, provider);
    expect([await balanceOf(eth), await sent(), (await jobs())[0]?.status]).toEqual([0n, 2, "ended"]);
  });
});

describe("the service", () => {
  test("needs an API key, and says how to turn it on", async () => {
    const list = (caller: { url: string; apiKey: string }) =>
      sdk.createKeeperClient(caller).listJobs({ account: account.address });
    await expect(list({ ...server, apiKey: "wrong" })).rejects.toMatchObject({ code: "UNAUTHORIZED" });
    await expect(list(await startReplica({ variables: { MORTISE_KEEPER: "Off" } }))).rejects.toThrow(
      "MORTISE_KEEPER=on",
    );
    await expect(keeper.getJob({ id: crypto.randomUUID() })).rejects.toMatchObject({ code: "NOT_FOUND" });
    expect(() => parseSettings({ MORTISE_KEEPER: "on" })).toThrow("needs MORTISE_RELAYER_KEY");
    expect(() => parseSettings({ MORTISE_KEEPER: "maybe" })).toThrow("MORTISE_KEEPER must be on or off.");
  });

  test("lists page by page, counts its jobs, and prunes only those that ended long ago", async () => {
    const { db, jobs: background } = server.backend;
    const old = new Date(Date.now() - 31 * day * 1000);
    const rows = Array.from({ length: 150 }, (_, n) => ({
      ...({ chainId: 31337, kind: "dca", account: account.address, reference: toHex(n) } as const),
      status: n < 100 ? ("ended" as const) : ("paused" as const),
      lookedAt: n % 2 ? old : new Date(),
    }));
    await db.insert(keeperJobs).values(rows);
    expect(new Set((await jobs()).map(({ id }) => id)).size).toBe(150);
    await background.run("keeper-metrics");
    expect(await server.backend.metrics.metrics()).toContain(
      'mortise_keeper_jobs{chain="31337",kind="dca",status="paused"} 50',
    );
    await db.update(keeperRuns).set({ createdAt: old });
    await background.run("keeper-prune");
    expect([(await jobs()).length, await db.$count(keeperRuns)]).toEqual([100, 0]);
  });
});
