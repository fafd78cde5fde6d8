import { wallet_getCallsStatus, wallet_sendPreparedCalls } from "@alchemy/wallet-api-types/rpc";
import { eq, isNotNull } from "drizzle-orm";
import {
  encodeErrorResult,
  encodeFunctionData,
  type Hex,
  numberToHex,
  pad,
  parseAbi,
  parseSignature,
  toEventSelector,
} from "viem";
import { entryPoint07Abi, entryPoint07Address } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { encodePaymasterData } from "../../../ts/sdk/paymasters/data.js";
import { calls, preparations } from "../../../ts/server/wallet/calls/tables.js";
import { fund, randomAddress, randomKey } from "../../support/accounts.js";
import { startStack, type TestStack } from "../../support/stack.js";
import { startBackend, type TestServer } from "../backend.js";
import { bundle, chainId, createUser, type Prepared } from "./operations.js";
import { failure, type Interceptor, type Relay, result, startRelay } from "./relay.js";

let stack: TestStack;
let node: Relay;
let bundler: Relay;
let server: TestServer;

const relayerKey = generatePrivateKey();
const submission = "eth_sendUserOperation";

beforeAll(async () => {
  stack = await startStack();
  [node, bundler] = await Promise.all([startRelay(stack.rpcUrl), startRelay(stack.bundlerUrl)]);
  server = await startBackend({
    stack: { rpcUrl: node.url, bundlerUrl: bundler.url },
    variables: { MORTISE_RELAYER_KEY: relayerKey },
  });
  await fund(stack, privateKeyToAddress(relayerKey));
});

afterEach(async () => {
  node.reset();
  bundler.reset();
  await server.backend.db.delete(calls);
});

afterAll(async () => {
  await server?.stop();
  node?.stop();
  bundler?.stop();
  await stack?.stop();
});

const newUser = (options?: Parameters<typeof createUser>[2]) => createUser(stack, server.services.calls, options);
const now = () => Math.floor(Date.now() / 1000);
const submitted = () => bundler.paramsOf(submission).map(([operation]) => operation);
const countCalls = () => server.backend.db.$count(calls);

async function send(request: unknown, through = server): Promise<Hex> {
  const reply = await through.rpc("wallet_sendPreparedCalls", request);
  wallet_sendPreparedCalls.shape.ReturnType.parse(reply);
  return reply.id;
}

async function status(id: Hex, through = server) {
  const reply = await through.rpc("wallet_getCallsStatus", id);
  wallet_getCallsStatus.shape.ReturnType.parse(reply);
  return reply;
}

/** Runs the job as if every call's turn had come. */
async function runJob(on = server) {
  await on.backend.db
    .update(calls)
    .set({ dueAt: new Date(0) })
    .where(isNotNull(calls.dueAt));
  await on.backend.jobs.run(`advance-calls-${chainId}`);
}

function ending(id: Hex) {
  const ended = async () => {
    const reply = await status(id);
    expect(reply.status).not.toBe(100);
    return reply;
  };
  return vi.waitFor(ended, { timeout: 30_000, interval: 50 });
}

/** The bundler says that it has the operation, and never includes it. */
async function sendToIdleBundler({ hash, request }: Prepared, through = server) {
  bundler.on(submission, () => result(hash));
  return send(request, through);
}

async function startReplica(variables: Record<string, string> = {}) {
  const replica = await startBackend({
    stack: { rpcUrl: node.url, bundlerUrl: bundler.url },
    connection: server.connection,
    variables,
  });
  onTestFinished(() => replica.stop());
  return replica;
}

async function pauseMining() {
  await stack.testClient.setAutomine(false);
  const resume = async () => {
    await stack.testClient.setAutomine(true);
    await stack.testClient.mine({ blocks: 1 });
  };
  onTestFinished(resume);
  return resume;
}

const bundleIsPending = () =>
  vi.waitFor(async () => expect((await stack.testClient.getTxpoolStatus()).pending).toBeGreaterThan(0), 30_000);

async function deployCode(bytecode: Hex) {
  const address = randomAddress();
  await stack.testClient.setCode({ address, bytecode });
  return address;
}

const cutOff: Interceptor = () => {
  throw new Error("down");
};

describe("sending", () => {
  test.each(["0.7", "0.8"] as const)("lands a call on EntryPoint %s", async (entryPointVersion) => {
    const user = await newUser({ entryPointVersion });
    const { request, hash } = await user.prepare();
    const id = await send(request);

    expect(id).toBe(`${numberToHex(chainId, { size: 32 })}${hash.slice(2)}`);
    const reply = await ending(id);
    const { actualGasUsed, receipt } = await stack.bundlerClient.waitForUserOperationReceipt({ hash });
    expect(reply).toMatchObject({
      status: 200,
      final: true,
      receipts: [{ status: "0x1", gasUsed: numberToHex(actualGasUsed), transactionHash: receipt.transactionHash }],
      details: { data: { hash, calls: [{ to: user.payee, value: "0x1", data: "0x" }] } },
    });
    expect(await user.paid()).toBe(1n);
  });

  test("refuses whatever is not exactly what was prepared and signed, and stores nothing", async () => {
    const user = await newUser();
    const { item, preparation } = await user.prepare();
    const changes = {
      sender: randomAddress(),
      nonce: "0x1",
      factory: randomAddress(),
      factoryData: "0x01",
      callData: "0x",
      callGasLimit: "0x1",
      verificationGasLimit: "0x1",
      preVerificationGas: "0x1",
      maxFeePerGas: "0x1",
      maxPriorityFeePerGas: "0x1",
      paymaster: randomAddress(),
    };
    for (const [name, value] of Object.entries(changes)) {
      const changed = { ...item, data: { ...item.data, [name]: value } };
      await expect(send(changed), name).rejects.toMatchObject({ code: -32602, data: { code: "NOT_PREPARED" } });
    }
    for (const data of [await randomKey().sign({ hash: preparation.digest }), pad("0x", { size: 65 })]) {
      const signed = { ...item, signature: { type: "ecdsa", data } };
      await expect(send(signed)).rejects.toMatchObject({ data: { code: "INVALID_SIGNATURE" } });
    }
    const stale = await user.prepare({ gwei: "11", expiresAt: now() - 1 });
    await expect(send(stale.request)).rejects.toMatchObject({ data: { code: "PREPARATION_EXPIRED" } });
    expect([await countCalls(), submitted()]).toEqual([0, []]);
  });

  test("names what is wrong with a malformed or unsupported request", async () => {
    const { item } = await (await newUser()).prepare();
    const cases = [
      [{ ...item, type: "user-operation-v060" }, -32602, "must be user-operation-v070"],
      [{ ...item, signature: { type: "ecdsa", data: "0x1234" } }, -32602, "65 bytes"],
      [{ type: "array", data: [item, item] }, -32602, "one user operation"],
      [{ type: "array", data: [] }, -32602, "one user operation"],
      [{ ...item, callId: pad("0x01", { size: 64 }) }, -32602, "64 bytes"],
      [{ ...item, chainId: "0x1" }, 5710, "Chain 1"],
      [{ ...item, capabilities: { teleport: {} } }, 5700, "teleport"],
      [{ ...item, capabilities: { paymasterService: { policyId: "any" } } }, 5700, "its account would pay"],
    ] as const;
    for (const [request, code, words] of cases) {
      await expect(send(request)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
    }
    await expect(status("0x1234")).rejects.toMatchObject({ code: 5730 });
    expect(await countCalls()).toBe(0);
  });

  test("takes every form of a signature, and submits the canonical one in its signer's frame", async () => {
    const { item, preparation, hash, operation } = await (await newUser()).prepare();
    await server.services.calls.savePreparation({ ...preparation, frame: { prefix: "0xaa", suffix: "0xbb" } });
    await server.services.calls.savePreparation({ ...preparation, signer: randomAddress() });
    bundler.on(submission, () => result(hash));

    const { r, s, yParity } = parseSignature(operation.signature);
    const highS = numberToHex(0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n - BigInt(s));
    const forms = [
      { r, s, v: numberToHex(27 + yParity) },
      { r, s: highS, yParity: numberToHex(1 - yParity) },
      `${operation.signature.slice(0, -2)}0${yParity}`,
    ];
    for (const data of forms) {
      await send({ ...item, signature: { type: "ecdsa", data }, capabilities: { teleport: { optional: true } } });
      await server.backend.db.delete(calls);
    }
    expect(submitted()).toEqual(
      forms.map(() => ({ ...item.data, signature: `0xaa${operation.signature.slice(2)}bb` })),
    );
  });

  test("returns one id and runs once, however often and wherever a call is sent", async () => {
    const user = await newUser();
    const { request, hash } = await user.prepare();
    const replica = await startReplica();
    const ids = await Promise.all([server, replica, server, replica].map((through) => send(request, through)));
    const [id = "0x"] = ids;
    await ending(id);
    await server.backend.db.delete(preparations).where(eq(preparations.hash, hash));

    expect(new Set([...ids, await send(request, await startReplica())]).size).toBe(1);
    expect([submitted().length, await user.paid()]).toEqual([1, 1n]);
  });

  test("accepts one of several calls that race for a nonce", async () => {
    const user = await newUser();
    const racers = await Promise.all(["10", "20", "40", "80"].map((gwei) => user.prepare({ gwei })));
    bundler.on(submission, cutOff);
    const results = await Promise.allSettled(racers.map(({ request }) => send(request)));
    const refusals = results.flatMap((result) => (result.status === "rejected" ? [result.reason.data.code] : []));
    expect([refusals, await countCalls()]).toEqual([Array(3).fill("CALLS_PENDING"), 1]);
  });

  test("API-3: a replacement displaces only the call that it names, and those which that one replaced", async () => {
    const user = await newUser();
    const original = await sendToIdleBundler(await user.prepare());
    const stale = await user.prepare({ gwei: "40", replaces: original });
    const second = await sendToIdleBundler(await user.prepare({ gwei: "11", replaces: original }));
    await expect(sendToIdleBundler(stale)).rejects.toMatchObject({ data: { code: "CALLS_PENDING", id: second } });

    await sendToIdleBundler(await user.prepare({ gwei: "13", replaces: second }));
    expect([submitted().length, await countCalls()]).toEqual([3, 3]);
  });

  test("gives a callId to one operation only", async () => {
    const user = await newUser();
    const [first, second] = [await user.prepare(), await user.prepare({ lane: 1n })];
    bundler.on(submission, () => result(first.hash));

    expect(await send({ ...first.item, callId: "0xC0FFEE" })).toBe("0xc0ffee");
    expect(await send(first.item)).toBe("0xc0ffee");
    await expect(send({ ...first.item, callId: "0x01" })).rejects.toMatchObject({ code: 5720 });
    await expect(send({ ...second.item, callId: "0xc0ffee" })).rejects.toMatchObject({ code: 5720 });
    expect((await status("0xc0ffee")).details.data.hash).toBe(first.hash);
  });

  test("explains an AAxx refusal at once, and takes the same call when its cause is gone", async () => {
    const user = await newUser({ funded: false });
    const { request } = await user.prepare();
    await expect(send(request)).rejects.toMatchObject({
      code: -32000,
      data: { code: "AA21", fault: "account", nextStep: expect.stringContaining("paymaster") },
    });
    await fund(stack, user.address);
    await runJob();
    expect(submitted()).toHaveLength(1);
    expect(await server.services.calls.findPending({ chainId, sender: user.address, nonce: 0n })).toBeUndefined();

    expect((await ending(await send(request))).status).toBe(200);
  });

  test("decodes the inner reason of a refusal", async () => {
    const user = await newUser();
    const { request } = await user.prepare({ lane: BigInt(randomAddress()) << 32n });
    await expect(send(request)).rejects.toMatchObject({
      data: { code: "AA23", fault: "account", reason: expect.stringMatching(/^[A-Z]\w+\(/) },
    });
  });

  test("answers a replacement that comes too late with an id that names the winner", async () => {
    const user = await newUser();
    const original = await user.prepare();
    const replaces = await sendToIdleBundler(original);
    const late = await user.prepare({ gwei: "11", replaces });
    await bundle(stack, original);
    bundler.reset();
    expect(await status(await send(late.request))).toMatchObject({ status: 400, replacedBy: replaces });
  });

  test("does not refuse a call that has already run by another way", async () => {
    const prepared = await (await newUser()).prepare();
    await bundle(stack, prepared);
    expect((await status(await send(prepared.request))).status).toBe(200);
  });
});

describe("status", () => {
  test("gives each operation of a bundle its own outcome and its own logs", async () => {
    // One logs the first word of its input as a topic. The other reverts with its input.
    const [logger, reverter] = [await deployCode("0x5f355f5fa100"), await deployCode("0x365f5f37365ffd")];
    const imitation = toEventSelector("BeforeExecution()");
    const reason = "no\u0000way";
    const revert = encodeErrorResult({ abi: parseAbi(["error Error(string)"]), args: [reason] });
    const log = (data: Hex) => ({ to: logger, data });
    const batches = [
      [log(pad("0x01")), log(imitation)],
      [log(pad("0x02")), { to: reverter, data: revert }],
      [log(pad("0x03"))],
    ];
    const prepared = await Promise.all(batches.map(async (calls) => (await newUser()).prepare({ calls })));
    const ids: Hex[] = [];
    for (const one of prepared) ids.push(await sendToIdleBundler(one));
    const transactionHash = await bundle(stack, ...prepared);

    const [first, second, third] = await Promise.all(ids.map((id) => status(id)));
    const logged = (topic: Hex) => ({ address: logger.toLowerCase(), data: "0x", topics: [topic] });
    expect(first).toMatchObject({ status: 200, receipts: [{ logs: [logged(pad("0x01")), logged(imitation)] }] });
    expect(third).toMatchObject({ status: 200, receipts: [{ logs: [logged(pad("0x03"))], transactionHash }] });
    expect(second).toMatchObject({
      status: 500,
      receipts: [{ status: "0x0", logs: [{ address: entryPoint07Address.toLowerCase() }] }],
      error: { code: "EXECUTION_REVERTED", reason, fault: "sender" },
    });
  });

  test("follows a reorganisation until the block is final", async () => {
    const careful = await startReplica({ MORTISE_CONFIRMATIONS_31337: "3" });
    const user = await newUser();
    const original = await user.prepare();
    const id = await sendToIdleBundler(original, careful);
    const rival = await user.prepare({ gwei: "20", replaces: id });
    const rivalId = await sendToIdleBundler(rival, careful);
    const snapshot = await stack.testClient.snapshot();
    await bundle(stack, original);
    expect(await status(id, careful)).toMatchObject({ status: 200, final: false });
    expect(await status(rivalId, careful)).toMatchObject({ status: 400, replacedBy: id, final: false });

    await stack.testClient.revert({ id: snapshot });
    expect(await status(id, careful)).toEqual(expect.not.objectContaining({ receipts: expect.anything() }));
    await runJob(careful);
    expect(submitted()).toHaveLength(3);
    expect((await status(rivalId, careful)).status).toBe(100);

    await bundle(stack, rival);
    await stack.testClient.mine({ blocks: 2 });
    expect(await status(rivalId, careful)).toMatchObject({ status: 200, final: false });
    await stack.testClient.mine({ blocks: 1 });
    await runJob(careful);
    node.on("eth_getBlockByNumber", cutOff);
    expect(await status(rivalId, careful)).toMatchObject({ status: 200, final: true });
    expect(await status(id, careful)).toMatchObject({ status: 400, replacedBy: rivalId, final: true });
  });

  test("ends a call whose nonce was used outside this server", async () => {
    const user = await newUser();
    const increment = encodeFunctionData({ abi: entryPoint07Abi, functionName: "incrementNonce", args: [7n] });
    const id = await sendToIdleBundler(await user.prepare());
    const skipped = await sendToIdleBundler(await user.prepare({ lane: 7n }));
    const outsider = await user.prepare({ calls: [{ to: entryPoint07Address, data: increment }] });
    await bundle(stack, outsider);
    await runJob();

    const message = expect.stringContaining(outsider.hash);
    expect(await status(id)).toMatchObject({ status: 400, final: true, error: { code: "NONCE_USED", message } });
    expect(await status(skipped)).toMatchObject({ status: 400, final: true, error: { code: "NONCE_USED" } });
  });

  test("gives up on an expired call, and still tells the truth if it is included after all", async () => {
    const user = await newUser();
    const prepared = await user.prepare();
    const id = await sendToIdleBundler(prepared);
    const { timestamp } = await stack.publicClient.getBlock();
    await server.backend.db.update(calls).set({ expiresAt: Number(timestamp) - 1 });
    await runJob();

    expect(submitted()).toHaveLength(1);
    expect(await status(id)).toMatchObject({ status: 400, final: false, error: { code: "EXPIRED" } });
    expect(await server.services.calls.findPending({ chainId, sender: user.address, nonce: 0n })).toMatchObject({ id });
    await bundle(stack, prepared);
    expect(await status(id)).toMatchObject({ status: 200, final: true });
  });

  test("drops an accepted call once it has been invalid three times in a row", async () => {
    const user = await newUser({ funded: false });
    const id = await sendToIdleBundler(await user.prepare());
    bundler.reset();
    await runJob();
    await runJob();
    expect((await status(id)).status).toBe(100);
    await runJob();
    expect(await status(id)).toMatchObject({ status: 400, error: { code: "AA21", fault: "account" } });
  });
});

describe("replacement, with mining paused", () => {
  test("the replacement wins if the bundler has lost the original, which is not submitted again", async () => {
    const user = await newUser();
    const resume = await pauseMining();
    const original = await sendToIdleBundler(await user.prepare());
    const cancel = await user.prepare({ calls: [{ to: randomAddress() }], gwei: "11", replaces: original });
    const id = await sendToIdleBundler(cancel);
    expect(await server.services.calls.findPending({ chainId, sender: user.address, nonce: 0n })).toEqual({
      id,
      maxFeePerGas: 11_000_000_000n,
      maxPriorityFeePerGas: 11_000_000_000n,
      isDeploying: true,
    });

    bundler.reset();
    await runJob();
    expect(submitted()).toMatchObject([cancel.item.data]);
    await server.backend.db.update(calls).set({ expiresAt: 0 }).where(eq(calls.id, original));
    await bundleIsPending();
    expect([(await status(original)).status, (await status(id)).status]).toEqual([100, 100]);
    await resume();
    expect((await ending(id)).status).toBe(200);
    expect(await status(original)).toMatchObject({ status: 400, replacedBy: id, error: { code: "REPLACED" } });
    expect(await user.paid()).toBe(0n);
  });

  test("the original wins if it is already in a bundle, and the replacement names it", async () => {
    const user = await newUser();
    const resume = await pauseMining();
    const original = await send((await user.prepare()).request);
    await bundleIsPending();
    await runJob();
    const unannounced = await user.prepare({ gwei: "12" });
    await expect(send(unannounced.request)).rejects.toMatchObject({ data: { code: "CALLS_PENDING", id: original } });
    const id = await send((await user.prepare({ gwei: "11", replaces: original })).request);
    for (let run = 0; run < 3; run++) await runJob();
    expect((await status(id)).status).toBe(100);

    await resume();
    expect((await ending(original)).status).toBe(200);
    expect(await status(id)).toMatchObject({ status: 400, replacedBy: original, final: true });
    expect(await user.paid()).toBe(1n);
  });
});

describe("EIP-7702", () => {
  test("refuses an authorization that is missing, changed or signed by another key", async () => {
    const { item, authorizationItem: given } = await (await newUser({ eip7702: true })).prepare();
    const { authorizationItem: strangers } = await (await newUser({ eip7702: true })).prepare();
    const cases = [
      [[], "AUTHORIZATION_MISSING"],
      [[{ ...given, data: { ...given?.data, address: randomAddress() } }], "NOT_PREPARED"],
      [[{ ...given, data: { ...given?.data, nonce: "0x1" } }], "NOT_PREPARED"],
      [[{ ...given, chainId: "0x0" }], "NOT_PREPARED"],
      [[strangers], "INVALID_SIGNATURE"],
    ] as const;
    for (const [items, code] of cases) {
      await expect(send({ type: "array", data: [...items, item] })).rejects.toMatchObject({ data: { code } });
    }
    expect(await countCalls()).toBe(0);
  });

  test("lands parallel first operations in either spelling, dropping the needless authorization", async () => {
    const user = await newUser({ eip7702: true });
    const [first, second] = [await user.prepare(), await user.prepare({ lane: 1n })];
    const resume = await pauseMining();
    const firstId = await send(first.request);
    await bundleIsPending();
    const respelt = { ...second.authorizationItem, type: "eip-7702-authorization" };
    const secondId = await send({ type: "array", data: [respelt, second.item] });
    await resume();
    await ending(firstId);

    await vi.waitFor(async () => {
      await runJob();
      expect((await status(secondId)).status).toBe(200);
    }, 30_000);
    expect(submitted().at(0)).toHaveProperty("eip7702Auth");
    expect(submitted().at(-1)).not.toHaveProperty("eip7702Auth");
    expect(await user.paid()).toBe(2n);
  });
});

describe("a call that awaits its account", () => {
  const runJobLater = async () => {
    await server.backend.db.update(preparations).set({ preparedAt: new Date(Date.now() - 60_000) });
    await runJob();
  };
  const relayed = () => node.paramsOf("eth_sendRawTransaction").length;

  test("is held until the deploying operation lands, at no cost to the relayer", async () => {
    const user = await newUser();
    const deploying = await user.prepare();
    const held = await user.prepare({ lane: 1n, held: true });
    await sendToIdleBundler(deploying);
    const id = await send(held.request);
    await runJobLater();
    expect(submitted()).not.toContainEqual(expect.objectContaining({ nonce: held.item.data.nonce }));

    await bundle(stack, deploying);
    bundler.reset();
    await runJob();
    expect((await ending(id)).status).toBe(200);
    expect([await user.paid(), relayed()]).toEqual([2n, 0]);
  });

  test("has its account deployed if no operation does it, but only if it can pay", async () => {
    const user = await newUser({ funded: false });
    const id = await send((await user.prepare({ lane: 1n, held: true })).request);
    await send((await user.prepare({ lane: 2n, held: true, gwei: "0" })).request);
    await runJobLater();
    expect(relayed()).toBe(0);

    await fund(stack, user.address);
    await vi.waitFor(async () => {
      await runJobLater();
      expect((await status(id)).status).toBe(200);
    }, 30_000);
    expect(relayed()).toBe(1);
  });

  test("counts as able to pay if it is sponsored, but not if it lacks the tokens that it promised", async () => {
    const approval = { validAfter: 0, validUntil: 0, signature: pad("0x", { size: 65 }) };
    const payment = { token: entryPoint07Address, rate: 1n, maxCharge: 1n };
    const user = await newUser({ funded: false });
    const hold = async (paymasterData: Hex) => send((await user.prepare({ held: true, paymasterData })).request);

    await hold(encodePaymasterData({ ...approval, payment }));
    await runJobLater();
    expect(relayed()).toBe(0);
    await server.backend.db.delete(calls);
    await hold(encodePaymasterData(approval));
    await runJobLater();
    expect(relayed()).toBe(1);
  });
});

describe("failing upstreams", () => {
  const nonsense: Interceptor[] = [cutOff, () => "<html>", () => result({ ok: true })];

  test("a call outlasts a bundler that is down, slow or talks nonsense", async () => {
    const impatient = await startReplica({ MORTISE_UPSTREAM_TIMEOUT_MS: "200" });
    const silent: Interceptor = () => new Promise(() => {});
    const faults = [...nonsense, () => result(pad("0x01")), () => failure(-32603, "Internal error"), silent];
    const user = await newUser();
    await bundle(stack, await user.prepare());

    const ids: Hex[] = [];
    for (const [index, fault] of faults.entries()) {
      bundler.on(submission, fault);
      const { request } = await user.prepare({ lane: BigInt(index) });
      ids.push(await send(request, fault === silent ? impatient : server));
    }
    expect(await server.backend.db.$count(calls, eq(calls.acknowledged, true))).toBe(0);
    bundler.reset();
    await runJob();
    for (const id of ids) expect((await ending(id)).status).toBe(200);
    expect(await user.paid()).toBe(BigInt(faults.length + 1));
  });

  test("a node that is down or talks nonsense never decides a status", async () => {
    const careful = await startReplica({ MORTISE_CONFIRMATIONS_31337: "3" });
    const prepared = await (await newUser()).prepare();
    const id = await sendToIdleBundler(prepared);
    await bundle(stack, prepared);

    const faults = ["eth_getBlockByNumber", "eth_call", "eth_getLogs", "eth_getTransactionReceipt"].flatMap((method) =>
      nonsense.map((fault) => [method, fault] as const),
    );
    for (const [method, fault] of [...faults, ["eth_getTransactionReceipt", () => result(null)] as const]) {
      node.reset();
      node.on(method, fault);
      await expect(status(id), method).rejects.toMatchObject({ code: -32002 });
    }
    node.reset();
    node.on("eth_getLogs", () => result([]));
    await runJob(careful);
    expect((await status(id, careful)).status).toBe(100);
    node.reset();
    expect((await status(id)).status).toBe(200);
  });

  test("one call that cannot be advanced holds up no other", async () => {
    const [broken, sound] = [await (await newUser()).prepare(), await (await newUser()).prepare()];
    const brokenId = await sendToIdleBundler(broken);
    await sendToIdleBundler(sound);
    await server.backend.db.update(calls).set({ sender: "0xbad" }).where(eq(calls.id, brokenId));
    await runJob();
    expect(submitted().slice(2)).toMatchObject([sound.item.data]);
    expect(server.log.join("")).toContain("call postponed");
  });

  test("finds an old inclusion after an outage, a bounded stretch at a time", async () => {
    const prepared = await (await newUser()).prepare();
    const id = await sendToIdleBundler(prepared);
    const transactionHash = await bundle(stack, prepared);
    const receipt = await stack.publicClient.request({
      method: "eth_getTransactionReceipt",
      params: [transactionHash],
    });
    const block = await stack.publicClient.request({ method: "eth_getBlockByNumber", params: ["latest", false] });

    // Anvil takes too long to mine these: a block a second, and the inclusion 4,000 of them ago.
    const [head, includedAt] = [1_000_000, 996_000];
    await server.backend.db.update(calls).set({ preparedAt: new Date(Date.now() - 9_000_000) });
    node.on("eth_call", () => result(pad("0x01")));
    node.on("eth_getBlockByNumber", ({ params: [tag] }) => {
      const number = tag === "latest" ? head : Number(tag);
      return result({ ...block, number: numberToHex(number), timestamp: numberToHex(now() - head + number) });
    });
    node.on("eth_getLogs", ({ params }) => {
      const [{ fromBlock, toBlock }] = params as [{ fromBlock: Hex; toBlock: Hex }];
      if (Number(toBlock) - Number(fromBlock) >= 500) return failure(-32005, "Range too large");
      return result(Number(fromBlock) <= includedAt && includedAt <= Number(toBlock) ? receipt?.logs : []);
    });

    expect([(await status(id)).status, node.paramsOf("eth_getLogs").length]).toEqual([100, 20]);
    expect((await status(id)).status).toBe(200);
  });
});

test("prunes expired preparations and old calls, but no pending call", async () => {
  const { db, jobs } = server.backend;
  const user = await newUser();
  await db.delete(preparations);
  const landed = await user.prepare();
  await bundle(stack, landed);
  const [old, pending] = [await sendToIdleBundler(landed), await sendToIdleBundler(await user.prepare())];
  await user.prepare({ gwei: "11", expiresAt: now() - 3600 });
  await status(old);
  await jobs.run("prune-calls");
  expect([await db.$count(preparations), await countCalls()]).toEqual([2, 2]);

  await db.update(calls).set({ keptUntil: new Date(0) });
  await jobs.run("prune-calls");
  expect(await db.select({ id: calls.id }).from(calls)).toEqual([{ id: pending }]);
});
