import simpleFactoryV08 from "@account-abstraction/contracts/artifacts/SimpleAccountFactory.json";
import simpleFactoryV07 from "account-abstraction-v07/artifacts/SimpleAccountFactory.json";
import { toSimpleSmartAccount } from "permissionless/accounts";
import { createPimlicoClient } from "permissionless/clients/pimlico";
import { type Address, createClient, encodeAbiParameters, http, parseAbiParameters, size, toBytes, toHex } from "viem";
import { createPaymasterClient, entryPoint06Address, type SmartAccount } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { getContracts } from "../../ts/sdk/account/contracts.js";
import * as sdk from "../../ts/sdk/index.js";
import type { Variables } from "../../ts/server/index.js";
import { getFees } from "../../ts/server/operations/estimate.js";
import type { Rules } from "../../ts/server/policies/rules.js";
import { settlementJob } from "../../ts/server/sponsorship/addSponsor.js";
import { settlementCursors } from "../../ts/server/sponsorship/tables.js";
import { balance, rate } from "../paymasters/operator.js";
import { confirm, deployArtifact, entryPointVersions, randomAddress, randomKey, send } from "../support/accounts.js";
import { startStack, type TestStack } from "../support/stack.js";
import { startBackend, type TestServer } from "./backend.js";
import { deployGasToken } from "./gasToken.js";
import { locatePaymaster, setUpPaymasters, transact } from "./paymasters.js";
import { startUpstream } from "./servers.js";

let stack: TestStack;
let server: TestServer;
let variables: Awaited<ReturnType<typeof setUpPaymasters>>;
beforeAll(async () => {
  stack = await startStack();
  variables = await setUpPaymasters(stack);
  server = await startBackend({ stack, variables });
});
afterAll(async () => {
  await server?.stop();
  await stack?.stop();
});

const calls = [{ to: randomAddress() }];
const entryPoint07 = getContracts("0.7").entryPoint.address;
const createPolicy = async (rules: Rules = {}) =>
  (await server.services.policies.create({ name: "test", chain: "31337", rules })).id;
const createAccount = (options = {}) =>
  sdk.toMortiseAccount({ client: stack.publicClient, owner: randomKey(), ...options });
const under = (paymasterContext: unknown) => ({
  paymaster: createPaymasterClient({ transport: http(server.apiUrl, { retryCount: 0 }) }),
  paymasterContext,
});

async function settle(policyId: string, by = server) {
  await by.backend.jobs.run(settlementJob);
  const { total } = (await server.admin("GET", `/policies/${policyId}/spending`)).json;
  return { reserved: BigInt(total.reserved), spent: BigInt(total.spent) };
}

/** Another server on the same database. */
async function startOther(changes: Variables) {
  const other = await startBackend({ stack, variables: { ...variables, ...changes }, connection: server.connection });
  onTestFinished(other.stop);
  return other;
}

async function toDraft(account: SmartAccount) {
  const fields = { sender: account.address, nonce: toHex(await account.getNonce()) };
  return { ...fields, callData: await account.encodeCalls(calls), ...(await account.getFactoryArgs()) };
}

/** An operation that may cost 500,000 times its fee. It is never sent. */
const finalOperation = (changes = {}) => ({
  sender: randomAddress(),
  nonce: "0x0",
  callData: sdk.encodeCalls(calls),
  callGasLimit: toHex(100_000),
  verificationGasLimit: toHex(200_000),
  preVerificationGas: toHex(100_000),
  paymasterVerificationGasLimit: toHex(100_000),
  paymasterPostOpGasLimit: "0x0",
  maxFeePerGas: "0x1",
  maxPriorityFeePerGas: "0x1",
  ...changes,
});
const approve = (policyId: unknown, changes = {}, by = server) =>
  by.rpc("pm_getPaymasterData", finalOperation(changes), entryPoint07, "0x7a69", { policyId });

describe.each(entryPointVersions)("on EntryPoint %s", (entryPointVersion) => {
  const { entryPoint } = getContracts(entryPointVersion);

  async function createSimpleAccount() {
    const artifact = entryPointVersion === "0.7" ? simpleFactoryV07 : simpleFactoryV08;
    const { address: factoryAddress } = await deployArtifact(stack, artifact, [entryPoint.address]);
    return toSimpleSmartAccount({ client: stack.publicClient, owner: randomKey(), entryPoint, factoryAddress });
  }

  async function signAndSend(account: sdk.MortiseAccount, operation: sdk.UserOp) {
    const { signature } = await sdk.signUserOp(account, operation);
    return confirm(stack, sdk.sendUserOp(stack.bundlerClient, { ...operation, signature }, entryPoint.address));
  }

  test.each([
    ["Mortise", () => createAccount({ entryPointVersion })],
    ["an EIP-7702 EOA", () => createAccount({ entryPointVersion, eip7702: true })],
    ["SimpleAccount", createSimpleAccount],
  ])("viem's paymaster client gets %s sponsored, and the policy is charged what it cost", async (_, create) => {
    const batch = [...calls, { to: randomAddress() }];
    const policyId = await createPolicy({ allowedTargets: batch.map(({ to }) => to) });
    const { actualGasCost } = await send(stack, { account: await create(), calls: batch, ...under({ policyId }) });
    expect(await settle(policyId)).toEqual({ reserved: 0n, spent: actualGasCost });
  });

  test("sponsorUserOp fills in an operation whose limits and fees are zero", async () => {
    const account = await createAccount({ entryPointVersion });
    const zeros = { callGasLimit: "0x0", verificationGasLimit: "0x0", preVerificationGas: "0x0", signature: "0x" };
    const draft = { ...(await toDraft(account)), ...zeros, maxFeePerGas: "0x0", maxPriorityFeePerGas: "0x0" };
    const client = createClient({ account, transport: http(server.apiUrl) });
    const policyId = await createPolicy();
    const { actualGasCost } = await signAndSend(account, await sdk.sponsorUserOp(client, draft, { policyId }));
    expect(await settle(policyId)).toEqual({ reserved: 0n, spent: actualGasCost });
  });

  test("Alchemy's methods quote a token before any allowance, then take it by a permit, within the quote", async () => {
    const { paymaster } = await locatePaymaster(stack, variables, "token", entryPointVersion);
    const { token, mint, balanceOf, signPermit } = await deployGasToken(stack, paymaster);
    const policyId = await createPolicy({ tokens: [{ address: token, rate: String(rate) }] });
    const owner = randomKey();
    const account = await createAccount({ owner, entryPointVersion, eip7702: true });
    await send(stack, { account, calls, ...under({ policyId }) });
    await mint(owner.address);

    const userOperation = await toDraft(account);
    const ask = (method: string, terms = {}) =>
      server.rpc(method, {
        policyId,
        entryPoint: entryPoint.address,
        userOperation,
        erc20Context: { tokenAddress: token, ...terms },
      });
    const quote = await ask("alchemy_requestPaymasterTokenQuote");
    expect(BigInt(quote.tokensPerEth)).toBe(rate);
    expect((await settle(policyId)).reserved).toBe(0n);

    const { value, deadline, signature } = await signPermit(owner);
    const permit = encodeAbiParameters(parseAbiParameters("uint256, uint256, bytes"), [value, deadline, signature]);
    const method = "alchemy_requestGasAndPaymasterAndData";
    await expect(ask(method, { permit, maxTokenAmount: 1 })).rejects.toMatchObject({
      data: { code: "CHARGE_ABOVE_MAXIMUM" },
    });
    const fields = await ask(method, { permit, maxTokenAmount: quote.estimatedTokenAmount });
    const receipt = await signAndSend(account, { ...userOperation, ...fields });
    expect(balance - (await balanceOf(owner.address))).toBe(sdk.getTokenCharge({ ...receipt, paymaster }));
    expect((await settle(policyId)).reserved).toBe(0n);
  });

  test("a stub has the final data's length, costs no less, states the postOp limit and cannot be spent", async () => {
    const tokenAddress = randomAddress();
    const policyId = await createPolicy({ tokens: [{ address: tokenAddress, rate: String(rate) }] });
    const zeroBytes = (data: Address) => toBytes(data).filter((byte) => byte === 0).length;
    for (const context of [{ policyId }, { policyId, erc20Context: { tokenAddress } }]) {
      const rest = [entryPoint.address, "0x7a69", context];
      const stub = await server.rpc("pm_getPaymasterStubData", finalOperation(), ...rest);
      const final = await server.rpc("pm_getPaymasterData", finalOperation(stub), ...rest);
      expect(final.paymaster).toBe(stub.paymaster);
      expect(size(stub.paymasterData)).toBe(size(final.paymasterData));
      expect(zeroBytes(stub.paymasterData)).toBeLessThanOrEqual(zeroBytes(final.paymasterData));
      expect(BigInt(stub.paymasterPostOpGasLimit)).toBe(context.erc20Context ? sdk.getMinPostOpGasLimit() : 0n);
    }

    const { getPaymasterStubData } = under({}).paymaster;
    const paymaster = { getPaymasterStubData, getPaymasterData: getPaymasterStubData };
    const account = await createAccount({ entryPointVersion });
    await expect(send(stack, { account, calls, paymaster, paymasterContext: { policyId } })).rejects.toThrow(
      /AA34|paymaster signature/i,
    );
  });
});

describe("other dialects", () => {
  test("permissionless's sponsorUserOperation", async () => {
    const policyId = await createPolicy();
    const entryPoint = { address: entryPoint07, version: "0.7" } as const;
    const pimlico = createPimlicoClient({ transport: http(server.apiUrl), entryPoint });
    const account = await createAccount();
    const parameters = ["factory", "fees", "nonce", "signature"] as const;
    const { account: _, ...userOperation } = await stack.bundlerClient.prepareUserOperation({
      account,
      calls,
      parameters,
    });
    const fields = await pimlico.sponsorUserOperation({ userOperation, sponsorshipPolicyId: policyId });
    const { actualGasCost } = await send(stack, { account, ...userOperation, ...fields, signature: undefined });
    expect((await settle(policyId)).spent).toBe(actualGasCost);
  });

  test("overrides replace or multiply, and alchemy_requestPaymasterAndData adds the paymaster's limits", async () => {
    const account = await createAccount();
    const draft = await toDraft(account);
    const request = { policyId: await createPolicy(), entryPoint: entryPoint07 };
    const overrides = { callGasLimit: toHex(123_456), maxFeePerGas: { multiplier: 1.5 } };
    const fees = { maxFeePerGas: toHex(10n ** 10n), maxPriorityFeePerGas: toHex(2n * 10n ** 9n) };
    const { paymasterVerificationGasLimit: _, ...filled } = await server.rpc("alchemy_requestGasAndPaymasterAndData", {
      ...request,
      userOperation: { ...draft, ...fees },
      overrides,
    });
    expect(filled).toMatchObject({ ...fees, callGasLimit: toHex(123_456), maxFeePerGas: toHex(15n * 10n ** 9n) });

    const userOperation = { ...draft, ...filled };
    const fields = await server.rpc("alchemy_requestPaymasterAndData", { ...request, userOperation });
    const { signature } = await sdk.signUserOp(account, { ...userOperation, ...fields });
    await confirm(stack, sdk.sendUserOp(stack.bundlerClient, { ...userOperation, ...fields, signature }));
  });

  test("a raised priority fee lifts the fee's ceiling, unless that is overridden too", async () => {
    const policyId = await createPolicy();
    const fees = { maxFeePerGas: toHex(3n * 10n ** 9n), maxPriorityFeePerGas: toHex(2n * 10n ** 9n) };
    const userOperation = { ...(await toDraft(await createAccount())), ...fees };
    const ask = (overrides: object) =>
      server.rpc("alchemy_requestGasAndPaymasterAndData", {
        policyId,
        entryPoint: entryPoint07,
        userOperation,
        overrides,
      });
    const maxPriorityFeePerGas = { multiplier: 2 };
    await expect(ask({ ...fees, maxPriorityFeePerGas })).rejects.toMatchObject({ code: -32602 });
    expect((await settle(policyId)).reserved).toBe(0n);
    expect(await ask({ maxPriorityFeePerGas })).toMatchObject({
      maxFeePerGas: toHex(5n * 10n ** 9n),
      maxPriorityFeePerGas: toHex(4n * 10n ** 9n),
    });
  });

  test("stateOverrideSet estimates a call that the account cannot yet afford", async () => {
    const account = await createAccount();
    const callData = sdk.encodeCalls([{ to: randomAddress(), value: 1n }]);
    const userOperation = { ...(await toDraft(account)), callData };
    const request = { policyId: await createPolicy(), entryPoint: entryPoint07, userOperation };
    const method = "alchemy_requestGasAndPaymasterAndData";
    await expect(server.rpc(method, request)).rejects.toMatchObject({ code: -32000 });
    const stateOverrideSet = { [account.address]: { balance: "0x1" } };
    expect(BigInt((await server.rpc(method, { ...request, stateOverrideSet })).callGasLimit)).toBeGreaterThan(0n);
  });

  test("under tokensOnly a stub that names no token gives a permit's spender, and nothing is signed", async () => {
    const policyId = await createPolicy({ tokens: [{ address: randomAddress(), rate: "1" }], tokensOnly: true });
    const { paymaster } = await locatePaymaster(stack, variables, "token");
    const stub = await server.rpc("pm_getPaymasterStubData", finalOperation(), entryPoint07, "0x7a69", { policyId });
    expect(stub.paymaster).toBe(paymaster);
    // The verifying paymaster's limit is too low for this one.
    expect(stub).not.toHaveProperty("paymasterVerificationGasLimit");
    const limit = { paymasterVerificationGasLimit: "0x1" };
    await expect(approve(policyId, { ...stub, ...limit })).rejects.toMatchObject({ data: { rule: "tokensOnly" } });
  });

  test("permissionless reads the bundler's prices at the same URL", async () => {
    const { fast } = await createPimlicoClient({ transport: http(server.apiUrl) }).getUserOperationGasPrice();
    expect(fast.maxFeePerGas).toBeGreaterThan(0n);
  });

  test("fees are the node's where the bundler has no method for them", async () => {
    const { backend } = await startOther({ MORTISE_BUNDLER_URL_31337: stack.rpcUrl });
    const { maxFeePerGas, maxPriorityFeePerGas } = await stack.publicClient.estimateFeesPerGas();
    const expected = { maxFeePerGas: (maxFeePerGas * 3n) / 2n, maxPriorityFeePerGas };
    expect(await getFees(backend.chains.get(31337))).toEqual(expected);
  });
});

describe("refusals", () => {
  test("the final operation is checked at signing: every call, the cost, the chain, the EntryPoint, the encoding", async () => {
    const policyId = await createPolicy({ allowedTargets: calls.map(({ to }) => to), maxPerOperation: "500000" });
    const refusedBy = (rule: string) => ({ code: -32000, data: { rule, policyId } });
    const sender = randomAddress();
    const callData = sdk.encodeCalls([...calls, { to: sender, data: sdk.encodeCalls([{ to: randomAddress() }]) }]);
    await expect(approve(policyId, { sender, callData })).rejects.toMatchObject(refusedBy("allowedTargets"));
    await expect(approve(policyId, { maxFeePerGas: "0x2" })).rejects.toMatchObject(refusedBy("maxPerOperation"));
    await expect(approve(policyId, { callData: "0x12345678" })).rejects.toMatchObject(refusedBy("encoding"));
    const ask = (...rest: unknown[]) => server.rpc("pm_getPaymasterData", finalOperation(), ...rest);
    await expect(ask(entryPoint07, "0x1", { policyId })).rejects.toMatchObject({ code: 5710 });
    await expect(ask(entryPoint06Address, "0x7a69", { policyId })).rejects.toThrow("must be EntryPoint 0.7");
    await expect(ask(entryPoint07, "0x7a69", { policyId, erc20: {} })).rejects.toThrow("erc20");
    await expect(ask(entryPoint07, "0x7a69")).rejects.toThrow("Name the policy");
    await expect(approve(policyId, { factory: "0x7702" })).rejects.toThrow("only on EntryPoint 0.8");
    expect((await settle(policyId)).reserved).toBe(0n);
    await approve(policyId);
    expect((await settle(policyId)).reserved).toBe(500_000n);
  });

  test("the first policy that accepts pays, and its end date bounds the approval", async () => {
    const end = Number((await stack.publicClient.getBlock()).timestamp) + 300;
    const spent = await createPolicy({ maxTotal: "1" });
    const open = await createPolicy({ endsAt: new Date(end * 1000).toISOString() });
    const { paymasterData } = await approve([spent, open]);
    expect(sdk.decodePaymasterData(paymasterData).validUntil).toBe(end);
    expect([(await settle(spent)).reserved, (await settle(open)).reserved]).toEqual([0n, 500_000n]);
  });

  test("a webhook sees the operation, but not the signature that it may refuse", async () => {
    const { url, received } = await startUpstream((response) => response.end('{"approved":true}'));
    const sender = randomAddress();
    await approve(await createPolicy({ webhook: { url } }), { sender });
    const { subject } = JSON.parse(received[0]?.body ?? "");
    expect(subject).toMatchObject({ entryPoint: entryPoint07, userOperation: { sender } });
    expect(subject.userOperation).not.toHaveProperty("paymasterData");
  });

  test("a paymaster that cannot pay is explained, and nothing is reserved", async () => {
    const policyId = await createPolicy();
    const unset = await startOther({ MORTISE_PAYMASTER_SIGNER_KEY: "" });
    await expect(approve(policyId, {}, unset)).rejects.toThrow("Set MORTISE_PAYMASTER_SIGNER_KEY");

    const fresh = { ...variables, MORTISE_PAYMASTER_SIGNER_KEY: generatePrivateKey() };
    const other = await startOther(fresh);
    await expect(approve(policyId, {}, other)).rejects.toThrow("is not deployed");
    await transact(stack, (await locatePaymaster(stack, fresh, "verifying")).call);
    await expect(approve(policyId, {}, other)).rejects.toThrow("has no deposit");
    await expect(approve(policyId, { maxFeePerGas: toHex(10n ** 18n) })).rejects.toThrow("has a deposit of");

    const { paymaster } = await locatePaymaster(stack, variables, "verifying", "0.8");
    const crossed = await startOther({ MORTISE_VERIFYING_PAYMASTER: paymaster });
    await expect(approve(policyId, {}, crossed)).rejects.toThrow("serves another EntryPoint");
    expect((await settle(policyId)).reserved).toBe(0n);
  });

  test("a new signer works for a named paymaster once the owner has added it", async () => {
    const [policyId, key] = [await createPolicy(), generatePrivateKey()];
    const { paymaster } = await locatePaymaster(stack, variables, "verifying");
    const rotated = await startOther({ MORTISE_PAYMASTER_SIGNER_KEY: key, MORTISE_VERIFYING_PAYMASTER: paymaster });
    await expect(approve(policyId, {}, rotated)).rejects.toThrow("does not have the server's signer");
    const signer = privateKeyToAccount(key).address;
    await transact(stack, sdk.toSetPaymasterSignerCall({ paymaster, signer, allowed: true }));
    expect(await approve(policyId, {}, rotated)).toMatchObject({ paymaster });
  });
});

describe("settlement", () => {
  const sendSponsored = async (policyId: string) =>
    send(stack, { account: await createAccount(), calls, ...under({ policyId }) });

  test("an operation that reverts is charged, once, even by a server that no longer has the signer", async () => {
    const policyId = await createPolicy();
    const account = await createAccount();
    const prepared = await stack.bundlerClient.prepareUserOperation({ account, calls, ...under({ policyId }) });
    // The account has no ether to send.
    const operation = { ...prepared, callData: sdk.encodeCalls([{ to: randomAddress(), value: 1n }]) };
    const { paymaster: _, signature: __, ...unsigned } = operation;
    const hash = await stack.bundlerClient.sendUserOperation({ ...unsigned, ...under({ policyId }) });
    const { success, actualGasCost } = await stack.bundlerClient.waitForUserOperationReceipt({ hash });
    expect(success).toBe(false);
    const unset = await startOther({ MORTISE_PAYMASTER_SIGNER_KEY: "" });
    expect(await settle(policyId, unset)).toEqual({ reserved: 0n, spent: actualGasCost });
    expect(await settle(policyId)).toEqual({ reserved: 0n, spent: actualGasCost });
  });

  test("only final blocks count, and a node that limits ranges or refuses logs loses nothing", async () => {
    let maxBlocks = 0;
    const { url } = await startUpstream(async (response, { body }) => {
      const { method, params } = JSON.parse(body);
      const isTooWide = method === "eth_getLogs" && params[0].toBlock - params[0].fromBlock >= maxBlocks;
      if (isTooWide) return response.end('{"error":{"code":-32005,"message":"too wide"}}');
      const headers = { "content-type": "application/json" };
      response.end(await (await fetch(stack.rpcUrl, { method: "POST", headers, body })).text());
    });
    const careful = await startOther({ MORTISE_NODE_URL_31337: url, MORTISE_CONFIRMATIONS_31337: "5" });
    const policyId = await createPolicy();
    await settle(policyId);
    const { actualGasCost } = await sendSponsored(policyId);
    expect((await settle(policyId, careful)).spent).toBe(0n);
    await stack.testClient.mine({ blocks: 12 });
    await expect(settle(policyId, careful)).rejects.toThrow("too wide");
    maxBlocks = 3;
    expect(await settle(policyId, careful)).toEqual({ reserved: 0n, spent: actualGasCost });
  });

  test("an operation is found after the chain has gone back behind the cursor", async () => {
    const policyId = await createPolicy();
    const id = await stack.testClient.snapshot();
    await stack.testClient.mine({ blocks: 10 });
    await settle(policyId);
    await stack.testClient.revert({ id });
    const { actualGasCost } = await sendSponsored(policyId);
    expect(await settle(policyId)).toEqual({ reserved: 0n, spent: actualGasCost });
  });

  test("a chain far behind the cursor has its operations charged, and does not drag the cursor back", async () => {
    const { db } = server.backend;
    const policyId = await createPolicy();
    const { actualGasCost } = await sendSponsored(policyId);
    const [cursor] = await db.select().from(settlementCursors);
    onTestFinished(async () => void (await db.update(settlementCursors).set({ ...cursor })));
    await db.update(settlementCursors).set({ blockNumber: 5000 });
    expect(await settle(policyId)).toEqual({ reserved: 0n, spent: actualGasCost });
    expect(await db.select().from(settlementCursors)).toMatchObject([{ blockNumber: 5000 }]);
  });

  test("approvals that share a nonce reserve the largest, until a final block is past their end", async () => {
    const [policyId, sender] = [await createPolicy(), randomAddress()];
    await approve(policyId, { sender });
    const { paymasterData } = await approve(policyId, { sender, maxFeePerGas: "0x3" });
    const validUntil = BigInt(sdk.decodePaymasterData(paymasterData).validUntil);
    for (const [timestamp, reserved] of [
      [validUntil, 1_500_000n],
      [validUntil + 1n, 0n],
    ] as const) {
      await stack.testClient.setNextBlockTimestamp({ timestamp });
      await stack.testClient.mine({ blocks: 1 });
      expect(await settle(policyId)).toEqual({ reserved, spent: 0n });
    }
  });
});
