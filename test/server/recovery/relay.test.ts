import { eq } from "drizzle-orm";
import {
  type Address,
  encodeFunctionData,
  formatEther,
  maxUint256,
  numberToHex,
  parseAbi,
  parseEther,
  parseGwei,
} from "viem";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import * as sdk from "../../../ts/sdk/index.js";
import { parseSettings, type Variables } from "../../../ts/server/index.js";
import { recoveryCharges, recoveryRelays } from "../../../ts/server/recovery/tables.js";
import { createSafe, transact } from "../../email/accounts.js";
import { randomAddress, randomKey } from "../../support/accounts.js";
import { startChain, type TestChain } from "../../support/stack.js";
import { startBackend } from "../backend.js";
import { setUpRelayer, startNodeRelay } from "../relayer.js";
import { day, guard, guardians, passTime, post, signRecovery } from "./guardians.js";

let chain: TestChain;
let main: Awaited<ReturnType<typeof startRelayer>>;

/** A server with a key and a database of its own. */
async function startRelayer(variables: Variables = {}) {
  const relayer = await setUpRelayer(chain);
  const server = await startBackend({
    stack: chain,
    variables: { MORTISE_RELAYER_KEY: relayer.privateKey, MORTISE_RECOVERY_RELAYER: "on", ...variables },
  });
  const client = sdk.createRecoveryRelayerClient({ ...server, chainId: 31337 });
  return {
    ...server,
    client,
    relayer,
    relay: (body: unknown, apiKey = server.apiKey) => post({ ...server, apiKey }, "/recovery-account", body),
    tend: () => server.backend.jobs.run("recovery-31337"),
  };
}

async function startOwnRelayer(variables: Variables) {
  const server = await startRelayer(variables);
  onTestFinished(server.stop);
  return server;
}

/** A relayer whose node gives `answer` to a request's second simulation, which is the sender's. */
async function startWithSecondEstimate(answer: object, variables: Variables = {}) {
  let estimates = 0;
  const node = await startNodeRelay(chain.rpcUrl, async ({ method }, forward) => {
    const body = await forward();
    if (method !== "eth_estimateGas" || ++estimates !== 2) return body;
    return JSON.stringify({ jsonrpc: "2.0", id: JSON.parse(body).id, ...answer });
  });
  return startOwnRelayer({ MORTISE_NODE_URL_31337: node.url, ...variables });
}

async function stopMining() {
  await chain.testClient.setAutomine(false);
  onTestFinished(() => chain.testClient.setAutomine(true));
}

const refusal = (status: number, cause: string) => ({ status, error: expect.stringContaining(cause) });
const pendingOwner = async (account: Address) =>
  (await sdk.getSocialRecovery(chain.publicClient, { account })).pending?.newOwner;

beforeAll(async () => {
  chain = await startChain();
  main = await startRelayer({ MORTISE_RELAYER_DAILY_BUDGET: "10" });
});
afterAll(async () => {
  await main?.stop();
  await chain?.stop();
});

describe("POST /recovery-account", () => {
  test.each([
    ["a JSON number of 256 bits", maxUint256 - 1n, (nonce: bigint) => `${nonce}`],
    ["a JSON number just past a double", 2n ** 53n + 1n, (nonce: bigint) => `${nonce}`],
    ["a decimal string", maxUint256, (nonce: bigint) => `"${nonce}"`],
    ["a hex string", 2n ** 200n + 1n, (nonce: bigint) => `"0x${nonce.toString(16)}"`],
  ])("takes a nonce as %s, and changes the owner at once without a grace period", async (_, nonce, write) => {
    const account = await guard(chain, 0);
    const { body, newOwner } = await signRecovery(chain, account.address, { nonce });
    const answer = await main.relay(JSON.stringify(body).replace(`"${nonce}"`, write(nonce)));
    expect(answer).toEqual({ status: 200, taskId: expect.any(String), transactionHash: expect.any(String) });
    expect(await account.getOwners()).toEqual([newOwner]);
    const receipt = await chain.publicClient.getTransactionReceipt({ hash: answer.transactionHash });
    expect(receipt.from).toBe(main.relayer.address.toLowerCase());
    expect(await main.client.getTask(answer)).toMatchObject({
      status: "completed",
      final: true,
      endTransactionHash: answer.transactionHash,
    });
  });

  test.each([
    (address: Address) => ({ address, type: "EOA" }),
    (address: Address) => ({ owners: [address], threshold: 1 }),
    (address: Address) => ` ${address.toLowerCase()}\n`,
  ])("takes the new owner as an object or as pasted, and every optional field (%#)", async (write) => {
    const { address } = await guard(chain);
    const { body, newOwner } = await signRecovery(chain, address);
    const abi = parseAbi(["function transferOwnership(address, address)"]);
    const calldata = encodeFunctionData({ abi, args: [address, newOwner] });
    const optional = { chainId: "31337", moduleAddress: addresses.socialRecovery.toLowerCase(), calldata, params: [1] };
    expect(await main.relay({ ...body, ...optional, newOwner: write(newOwner) })).toMatchObject({ status: 200 });
    expect(await pendingOwner(address)).toBe(newOwner);
  });

  test("answers 515 and names the field that cannot be read", async () => {
    const { body } = await signRecovery(chain, (await guard(chain)).address);
    const cases: [unknown, string][] = [
      ["{", "The body is not JSON"],
      ["[]", "The body must be a JSON object"],
      [{ ...body, walletAddress: undefined }, "walletAddress is missing"],
      [{ ...body, newOwner: "0x12" }, "newOwner must be an address"],
      [{ ...body, newOwner: { owners: [randomAddress(), randomAddress()] } }, "newOwner must be one address"],
      [{ ...body, signature: "0x" }, "signature must hold 65 bytes"],
      [{ ...body, nonce: Number(body.nonce) }, "nonce has an exponent"],
      [{ ...body, nonce: String(maxUint256 + 1n) }, "nonce must fit 256 bits"],
      [{ ...body, nonce: -1 }, "nonce must be a whole number"],
      [{ ...body, deadline: 1.5 }, "deadline must be a whole number"],
      [{ ...body, chainId: 1 }, "Chain 1 is not supported"],
    ];
    for (const [bad, cause] of cases) expect(await main.relay(bad)).toMatchObject(refusal(515, cause));
    expect(await main.relay(body, "unknown")).toMatchObject(refusal(401, "API key"));
  });

  test("RLY-1: pays for no other module, no other call and nothing that would revert", async () => {
    const { address } = await guard(chain);
    const sent = await main.relayer.nonce();
    const signed = async (changes = {}) => (await signRecovery(chain, address, changes)).body;
    const body = await signed();
    const calldata = sdk.toCancelSocialRecoveryCall().data;
    const cases: [unknown, number, string][] = [
      [{ ...body, moduleAddress: main.relayer.counter }, 515, "the only module"],
      [{ ...body, calldata }, 515, "calldata must be transferOwnership"],
      [{ ...body, newOwner: randomAddress() }, 512, "signed these very values"],
      [{ ...body, walletAddress: randomAddress() }, 512, "has not enabled the recovery module"],
      [await signed({ signers: guardians.slice(0, 1) }), 512, "has 1 approval(s) and needs 2"],
      [await signed({ signers: [guardians[0], randomKey()] }), 512, "is not a guardian"],
      [await signed({ deadline: 1 }), 512, "deadline passed"],
    ];
    for (const [bad, status, cause] of cases) expect(await main.relay(bad)).toMatchObject(refusal(status, cause));
    expect(await main.relayer.nonce()).toBe(sent);
    expect(await main.client.listTasks({ account: address })).toEqual([]);
  });

  test("RLY-1: sends a repeated request once, and no rival while it waits to be mined", async () => {
    const server = await startOwnRelayer({ MORTISE_RECOVERY_WAIT_SECONDS: "0" });
    const { address } = await guard(chain);
    const [first, rival] = [await signRecovery(chain, address), await signRecovery(chain, address)];
    await stopMining();
    const answers = await Promise.all([1, 2, 3].map(() => server.client.relay(first)));
    expect(new Set(answers.map(({ taskId }) => taskId)).size).toBe(1);
    expect(await server.relay(rival.body)).toMatchObject(refusal(512, "waiting to be mined"));
    await chain.testClient.mine({ blocks: 1 });
    expect(await server.client.relay(first)).toEqual(answers[0]);
    expect(await server.relay(rival.body)).toMatchObject({ status: 512, code: "RECOVERY_REQUEST_LAPSED" });
    expect(await server.relayer.nonce()).toBe(1);
  });

  test("RLY-1: neither one account nor one API key can spend the whole budget", async () => {
    const price = (await chain.publicClient.getGasPrice()) + parseGwei("1");
    // Recovery gets half of this, and one key half of that.
    const server = await startOwnRelayer({
      MORTISE_RELAYER_DAILY_BUDGET: formatEther(price * 2_000_000n),
      MORTISE_RECOVERY_ACCOUNT_SHARE: "30",
    });
    const { secret: otherKey } = await server.backend.keys.create("another app");
    async function relayUntilRefused(account: Awaited<ReturnType<typeof guard>>, apiKey?: string) {
      for (let relayed = 0; ; relayed++) {
        const answer = await server.relay((await signRecovery(chain, account.address)).body, apiKey);
        if (answer.status !== 200) return { relayed, ...answer };
        await account.run(sdk.toCancelSocialRecoveryCall());
      }
    }

    const greedy = await guard(chain);
    let outcome = await relayUntilRefused(greedy);
    expect(outcome).toMatchObject({ status: 512, code: "ACCOUNT_LIMIT_REACHED" });
    expect(outcome.relayed).toBeGreaterThan(0);
    expect(await relayUntilRefused(greedy, otherKey)).toMatchObject({ relayed: 0, code: "ACCOUNT_LIMIT_REACHED" });
    while (outcome.code === "ACCOUNT_LIMIT_REACHED") outcome = await relayUntilRefused(await guard(chain));
    expect(outcome.code).toBe("KEY_LIMIT_REACHED");

    const spent = parseEther("1") - (await chain.publicClient.getBalance(server.relayer));
    expect(spent).toBeLessThanOrEqual(price * 500_000n);
    const { body } = await signRecovery(chain, (await guard(chain)).address);
    expect(await server.relay(body, otherKey)).toMatchObject({ status: 200 });
  });

  test("RLY-1: a call that grows dearer after it was accepted cannot exceed the account's share", async () => {
    const price = (await chain.publicClient.getGasPrice()) + parseGwei("1");
    // The account's share buys a million gas, and the service's five.
    const variables = { MORTISE_RELAYER_DAILY_BUDGET: formatEther(price * 10_000_000n) };
    const server = await startWithSecondEstimate({ result: numberToHex(3_000_000) }, variables);
    const { body } = await signRecovery(chain, (await guard(chain)).address);
    expect(await server.relay(body)).toMatchObject({ status: 512, code: "ACCOUNT_LIMIT_REACHED" });
    expect(await server.relayer.nonce()).toBe(0);
    expect(await server.backend.db.$count(recoveryCharges)).toBe(0);
    expect(await server.relay(body)).toMatchObject({ status: 200 });
  });

  test("answers 512 if its transaction reverts when mined", async () => {
    const server = await startOwnRelayer({ MORTISE_CONFIRMATIONS_31337: "3" });
    const { address } = await guard(chain);
    const { body } = await signRecovery(chain, address);
    await stopMining();
    const answer = server.relay(body);
    const countPending = () => chain.publicClient.getTransactionCount({ ...server.relayer, blockTag: "pending" });
    await expect.poll(countPending, { timeout: 10_000 }).toBe(1);
    await passTime(chain, 8 * day);
    expect(await answer).toMatchObject(refusal(512, "reverted"));
    await chain.testClient.mine({ blocks: 3 });
    expect(await server.client.listTasks({ account: address })).toMatchObject([{ status: "failed", final: true }]);
  });

  test("takes a request again that the sender had refused", async () => {
    const { body } = await signRecovery(chain, (await guard(chain)).address);
    await chain.testClient.setBalance({ address: main.relayer.address, value: 0n });
    expect(await main.relay(body)).toMatchObject({ status: 512, code: "RELAYER_REFUSED" });
    await chain.testClient.setBalance({ address: main.relayer.address, value: parseEther("1") });
    expect(await main.relay(body)).toMatchObject({ status: 200 });
  });

  test("is in the OpenAPI document, and says how to turn it on", async () => {
    const off = await startOwnRelayer({ MORTISE_RECOVERY_RELAYER: "" });
    expect(await off.relay({})).toMatchObject(refusal(403, "MORTISE_RECOVERY_RELAYER"));
    await expect(off.client.listAlerts({ account: randomKey() })).rejects.toThrow("MORTISE_RECOVERY_ALERTS");
    expect(() => parseSettings({ MORTISE_RECOVERY_RELAYER: "ON" })).toThrow("needs MORTISE_RELAYER_KEY");
    const { paths } = await (await fetch(`${off.url}/openapi.json`)).json();
    expect(Object.keys(paths["/recovery-account"].post.responses)).toEqual(["200", "401", "403", "512", "515"]);
    expect(paths).toHaveProperty(["/recovery-alerts/remove", "post"]);
  });
});

describe("a task", () => {
  /** Other tests' tasks would ripen along with this one's. */
  const forgetOthers = () => main.backend.db.delete(recoveryRelays);

  test.each([
    ["a Mortise account", undefined],
    ["a Safe", createSafe],
  ])("is finalized once, when the grace period of %s ends", async (_, create) => {
    await forgetOthers();
    const account = await guard(chain, day, create);
    const signed = await signRecovery(chain, account.address);
    const task = await main.client.relay(signed);
    const sent = await main.relayer.nonce();
    await passTime(chain, day - 100);
    await main.tend();
    expect(await main.client.getTask(task)).toMatchObject({ status: "waiting", final: false, ...task });

    await passTime(chain, 100);
    expect(await main.client.getTask(task)).toMatchObject({ status: "finalizing" });
    await Promise.all([main.tend(), main.tend()]);
    await main.tend();
    expect(await account.getOwners()).toEqual([signed.newOwner]);
    expect(await main.client.listTasks({ account: account.address })).toMatchObject([
      { status: "completed", final: true },
    ]);
    expect(await main.relayer.nonce()).toBe(sent + 1);
  });

  test("stops when the owner cancels, and does not finalize a later request in its place", async () => {
    await forgetOthers();
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    const task = await main.client.relay(signed);
    await account.run(sdk.toCancelSocialRecoveryCall());
    await transact(chain, (await signRecovery(chain, account.address, { newOwner: signed.newOwner })).call);
    await passTime(chain, day);
    await main.tend();
    expect(await main.client.getTask(task)).toMatchObject({ status: "cancelled", final: true });
    expect(await pendingOwner(account.address)).toBe(signed.newOwner);
    expect(await main.relay(signed.body)).toMatchObject(refusal(512, "cancelled"));
    await expect(main.client.getTask({ taskId: crypto.randomUUID() })).rejects.toMatchObject({ code: "NOT_FOUND" });
  });

  test("RLY-2: anyone can finalize a relayed recovery, and the task follows", async () => {
    await forgetOthers();
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    const task = await main.client.relay(signed);
    const sent = await main.relayer.nonce();
    await passTime(chain, day);
    await transact(chain, sdk.toFinalizeSocialRecoveryCall({ account: account.address }));
    await main.tend();
    expect(await account.getOwners()).toEqual([signed.newOwner]);
    expect(await main.client.getTask(task)).toMatchObject({ status: "completed" });
    expect(await main.relayer.nonce()).toBe(sent);
  });

  test("is still finalized if someone else sent the same signatures first", async () => {
    const server = await startOwnRelayer({ MORTISE_RECOVERY_WAIT_SECONDS: "0" });
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    await stopMining();
    const fees = { maxFeePerGas: parseGwei("90"), maxPriorityFeePerGas: parseGwei("80") };
    const transactionHash = await chain.walletClient.sendTransaction({ ...signed.call, gas: 1_000_000n, ...fees });
    const task = await server.client.relay(signed);
    await chain.testClient.mine({ blocks: 1 });
    expect(await server.client.getTask(task)).toMatchObject({ status: "waiting", transactionHash });
    await passTime(chain, day);
    await server.tend();
    await chain.testClient.mine({ blocks: 1 });
    expect(await account.getOwners()).toEqual([signed.newOwner]);
  });

  test("is still finalized if someone else sent it while the relayer's node was down", async () => {
    const server = await startWithSecondEstimate({}, { MORTISE_CONFIRMATIONS_31337: "3" });
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    expect(await server.relay(signed.body)).toMatchObject({ status: 512, code: "UNREACHABLE" });
    await transact(chain, signed.call);
    await server.tend();
    expect(await server.client.listTasks({ account: account.address })).toMatchObject([{ status: "waiting" }]);
    await passTime(chain, day);
    await server.tend();
    expect(await account.getOwners()).toEqual([signed.newOwner]);
    expect(await server.relayer.nonce()).toBe(1);
    const charges = await server.backend.db.select().from(recoveryCharges);
    expect(charges).toMatchObject([{ purpose: expect.stringContaining("finalize") }]);
  });

  test("is started again when a reorganisation undoes its start", async () => {
    const server = await startOwnRelayer({ MORTISE_CONFIRMATIONS_31337: "3" });
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    const id = await chain.testClient.snapshot();
    const task = await server.client.relay(signed);
    await chain.testClient.revert({ id });
    await passTime(chain, 1000);
    expect(await server.client.getTask(task)).toMatchObject({ status: "starting" });
    await server.backend.jobs.run("sender-31337");
    // Anvil answers a transaction before it mines it.
    await expect.poll(chain.testClient.getTxpoolStatus, { timeout: 30_000 }).toMatchObject({ pending: 0 });
    const { pending } = await sdk.getSocialRecovery(chain.publicClient, { account: account.address });
    const { executeAfter } = pending ?? {};
    expect(await server.client.getTask(task)).toMatchObject({ ...task, status: "waiting", executeAfter });
  });

  test("goes on when a reorganisation undoes a cancellation", async () => {
    const server = await startOwnRelayer({ MORTISE_CONFIRMATIONS_31337: "3" });
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    const task = await server.client.relay(signed);
    const id = await chain.testClient.snapshot();
    await account.run(sdk.toCancelSocialRecoveryCall());
    expect(await server.client.getTask(task)).toMatchObject({ status: "cancelled", final: false });
    await chain.testClient.revert({ id });
    await passTime(chain, day);
    await server.tend();
    expect(await account.getOwners()).toEqual([signed.newOwner]);
    await chain.testClient.mine({ blocks: 3 });
    expect(await server.client.getTask(task)).toMatchObject({ status: "completed", final: true });
  });

  test("says why it cannot finalize, backs off, and then succeeds", async () => {
    await forgetOthers();
    const account = await guard(chain);
    const signed = await signRecovery(chain, account.address);
    const task = await main.client.relay(signed);
    await passTime(chain, day);
    await chain.testClient.setBalance({ address: main.relayer.address, value: 0n });
    await main.tend();
    expect(await main.client.getTask(task)).toMatchObject({
      status: "finalizing",
      error: expect.stringMatching(/has too little/),
    });

    await chain.testClient.setBalance({ address: main.relayer.address, value: parseEther("1") });
    const setCheckAt = (checkAt: Date) =>
      main.backend.db.update(recoveryRelays).set({ checkAt }).where(eq(recoveryRelays.id, task.taskId));
    await setCheckAt(new Date(Date.now() + 60_000));
    await main.tend();
    expect(await pendingOwner(account.address)).toBe(signed.newOwner);
    await setCheckAt(new Date());
    await main.tend();
    expect(await account.getOwners()).toEqual([signed.newOwner]);
  });
});
