import { type Address, erc20Abi, type Hex, pad, parseEther, zeroAddress } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { kernel } from "../../../test/peers/accounts/kernel.js";
import { nexus } from "../../../test/peers/accounts/nexus.js";
import { referenceAccount } from "../../../test/peers/accounts/reference.js";
import { type AnvilClient, addressFor, connect, deploy, keyFor, transact } from "../../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../../test/peers/operations.js";
import { PEER_ANVIL_ARGS, toSender } from "../../../test/peers/peer.js";
import { createFundedAccount, randomKey, send } from "../../../test/support/accounts.js";
import { accountKinds, deployToken, mint, mortiseKind, quirks } from "../../../test/support/automation.js";
import { forgeArtifact } from "../../../test/support/forgeArtifact.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { addresses } from "../../bindings/addresses.js";
import { encodeInstallModule } from "../index.js";
import * as sdk from "./index.js";

const MONTH = 30 * 86_400;
const FAR = 5_000_000_000;
const executor = { type: "executor", address: addresses.requestModule, data: "0x" } as const;
const validator = { ...executor, type: "validator" } as const;

let stack: TestStack;
let client: AnvilClient;
let token: Address;

beforeAll(async () => {
  stack = await startStack({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(stack.rpcUrl);
  token = await deployToken(client);
});
afterAll(() => stack?.stop());

const balanceOf = (holder: Address, address = token) =>
  client.readContract({ address, abi: erc20Abi, functionName: "balanceOf", args: [holder] });
const read = (request) => sdk.getPaymentRequest(client, request);
const created = (receipt) => read(sdk.getCreatedRequests(receipt)[0]);
const refusal = (promise) => promise.then(() => expect.unreachable(), sdk.toPaymentRequestError);
const standingIds = async (account) => (await sdk.listStandingPayments(client, { account })).map(({ id }) => id);

async function warp(timestamp: number) {
  await client.setNextBlockTimestamp({ timestamp: BigInt(timestamp) });
  await client.mine({ blocks: 1 });
}

/** What the account holds, with its deposit for gas. */
async function wealthOf(address: Address) {
  return (await client.getBalance({ address })) + (await balanceOf(address, addresses.entryPoint));
}

async function setUp(kind) {
  const account = await kind.create(client, addresses.requestModule);
  const payee = randomKey();
  await client.setBalance({ address: payee.address, value: parseEther("10") });
  await mint(client, token, account.address, 1_000n);
  return {
    account,
    payee,
    payer: account.address,
    asPayee: (call) => transact(client, { ...call, account: payee }),
    refusalOf: (call, from = payee.address) => refusal(sdk.checkPaymentRequestCall(client, { ...call, from })),
    subscribe: async (terms = {}) =>
      created(
        await account.send(
          sdk.toSetRecurringRequestSessionCall({ payee: payee.address, token, amount: 10n, period: MONTH, ...terms }),
        ),
      ),
  };
}

// These come before any test that moves the clock, since the bundler compares an operation's window with its own.
describe.each(accountKinds)("a payee's operation through the bundler, on $name", (kind) => {
  async function setUpOperation() {
    const fixture = await setUp(kind);
    const { account: payerAccount, payee } = fixture;
    await payerAccount.install(validator);
    const grant = sdk.toSetRequestSessionCall({ payee: payee.address, token, amount: 10n, validUntil: FAR });
    const request = await created(await payerAccount.send(grant));
    const account = await sdk.toPayeeAccount({ client, request, payee });
    const collect = (fields = {}) => send(stack, { account, calls: [sdk.toCollectRequestCall(request)], ...fields });
    return { ...fixture, request, collect, payeeAccount: account };
  }

  test("is refused while nobody pays for gas, and leaves the payer no poorer once the payee has", async () => {
    const { request, collect, payer, payee, asPayee } = await setUpOperation();
    const before = await wealthOf(payer);
    expect(await refusal(collect())).toMatchObject({ code: "REQUEST_GAS_NOT_COVERED" });

    await asPayee(sdk.toPrepayRequestGasCall({ ...request, value: parseEther("0.01") }));
    const { actualGasCost } = await collect();
    expect(await balanceOf(payee.address)).toBe(10n);
    expect(await wealthOf(payer)).toBe(before + parseEther("0.01") - actualGasCost);
    const { status, gas } = await read(request);
    expect(status).toBe("completed");
    expect(gas.prepaid).toBeLessThanOrEqual(parseEther("0.01") - actualGasCost);
    expect(await refusal(collect())).toMatchObject({ code: "REQUEST_WRONG_STATUS" });
  });

  test("may use the sponsor that the payer named, and no other paymaster", async () => {
    const { account, request, collect, payer, payee } = await setUpOperation();
    const paymaster = await deploy(client, forgeArtifact("PermissionTest.sol", "OpenPaymaster"));
    await fundDeposit(client, paymaster);
    expect(await refusal(collect({ paymaster }))).toMatchObject({ code: "REQUEST_GAS_NOT_COVERED" });

    await account.send(sdk.toSetRequestGasTermsCall({ id: request.id, sponsor: paymaster }));
    const before = await wealthOf(payer);
    await collect({ paymaster });
    expect([await balanceOf(payee.address), await wealthOf(payer)]).toEqual([10n, before]);
  });

  test("is only ever the collection, on an account with the validator", async () => {
    const { account, request, payeeAccount, payee } = await setUpOperation();
    const call = sdk.toCollectRequestCall(request);
    const codeOf = async (calls) => (await refusal(payeeAccount.encodeCalls(calls))).code;
    for (const calls of [
      [],
      [call, call],
      [{ ...call, value: 1n }],
      [{ to: payee.address }],
      [{ ...call, to: token }],
    ]) {
      expect(await codeOf(calls)).toBe("REQUEST_NOT_ALLOWED");
    }
    expect(await codeOf([sdk.toCollectRequestCall({ ...request, amount: 11n })])).toBe("REQUEST_WRONG_AMOUNT");
    await expect(payeeAccount.signMessage({ message: "hello" })).rejects.toMatchObject({ code: "CANNOT_SIGN" });
    await expect(sdk.toPayeeAccount({ client, request, payee: randomKey() })).rejects.toThrow("the request's payee is");
    await account.uninstall(validator);
    expect(await codeOf([call])).toBe("REQUEST_NOT_SET_UP");
  });
});

test("on EntryPoint 0.8, one operation sets up a subscription, and a smart account collects it by ERC-1271", async () => {
  const payerAccount = await createFundedAccount(stack, { entryPointVersion: "0.8" });
  const payee = await createFundedAccount(stack);
  await send(stack, { account: payee, calls: [{ to: addressFor("anyone") }] });
  const payer = payerAccount.address;
  const terms = { payee: payee.address, amount: 7n, period: MONTH, validAfter: 1 };
  const id = await sdk.getNextRequestId(client, { ...terms, author: payer, payer });
  await send(stack, {
    account: payerAccount,
    calls: [
      ...[sdk.toRequestModule(), sdk.toRequestModule({ type: "validator" })].map((module) => ({
        to: payer,
        data: encodeInstallModule(module),
      })),
      sdk.toSetRecurringRequestSessionCall(terms),
      sdk.toSetRequestGasTermsCall({ id, allowance: parseEther("0.01") }),
    ],
  });

  const request = await read({ payer, id });
  const account = await sdk.toPayeeAccount({ client, request, payee, entryPointVersion: "0.8" });
  const before = await client.getBalance(payee);
  const { actualGasCost } = await send(stack, { account, calls: [sdk.toCollectRequestCall(request)] });
  expect(await client.getBalance(payee)).toBe(before + 7n);
  expect((await read(request)).gas.allowance).toBeLessThanOrEqual(parseEther("0.01") - actualGasCost);
  const again = await refusal(account.encodeCalls([sdk.toCollectRequestCall(request)]));
  expect(again).toMatchObject({ code: "REQUEST_TOO_EARLY", possibleAt: request.nextDueAt });
});

describe.each(accountKinds)("collecting directly, on $name", (kind) => {
  test("PAY-1: a request for the native coin is paid once, after its approval", async () => {
    const { account, payer, asPayee, refusalOf } = await setUp(kind);
    const request = await created(await asPayee(sdk.toNewRequestCall({ payer, amount: 100n, validUntil: FAR })));
    const repeatId = await sdk.getNextRequestId(client, { ...request, author: request.payee });
    expect((await created(await asPayee(sdk.toNewRequestCall(request)))).id).toBe(repeatId);
    expect(request).toMatchObject({ status: "pending", token: undefined, period: undefined, amountDue: 0n });
    const collect = sdk.toExecRequestCall({ ...request, amount: 60n });
    expect((await refusalOf(collect)).message).toContain('"pending"');

    await account.send(sdk.toApproveRequestCall(request));
    expect(await read(request)).toMatchObject({ status: "approved", amountDue: 100n, nextDueAt: undefined });
    await asPayee(collect);
    expect(await client.getBalance(account)).toBe(parseEther("10") - 60n);
    expect((await refusalOf(collect)).message).toContain('"completed"');
  });

  test("PAY-2, PAY-3: a keeper runs a subscription over several periods", async () => {
    const { account, payer, payee, asPayee, refusalOf } = await setUp(kind);
    const ask = sdk.toNewRecurringRequestCall({ payer, token, amount: 10n, period: MONTH });
    const request = await created(await asPayee(ask));
    await account.send(sdk.toApproveRecurringRequestCall(request));
    const { validAfter: start, ...approved } = await read(request);
    expect(approved).toMatchObject({ amountDue: 10n, nextDueAt: start + MONTH, validUntil: undefined });
    const collect = sdk.toCollectRequestCall(request);
    expect(await refusalOf(collect, client.account.address)).toMatchObject({ code: "REQUEST_NOT_ALLOWED" });

    await asPayee(sdk.toSetOpenCollectionCall({ ...request, isOpen: true }));
    await transact(client, collect);
    expect(await refusalOf(collect)).toMatchObject({ code: "REQUEST_TOO_EARLY", possibleAt: start + MONTH });
    await warp(start + 3.5 * MONTH);
    await transact(client, collect);
    expect(await read(request)).toMatchObject({ amountDue: 0n, nextDueAt: start + 4 * MONTH, isOpen: true });
    expect(await balanceOf(payee.address)).toBe(20n);

    await account.send(sdk.toCancelRequestCall(request));
    await warp(start + 4 * MONTH);
    expect((await refusalOf(collect)).message).toContain('"cancelled"');
  });

  test("PAY-5: takes exactly the amount of each token, or nothing", async () => {
    const { payer, subscribe, asPayee, refusalOf } = await setUp(kind);
    for (const quirk of quirks.filter((name) => name !== "None")) {
      const quirky = await deployToken(client, quirk);
      const collect = sdk.toCollectRequestCall(await subscribe({ token: quirky }));
      expect(await refusalOf(collect)).toMatchObject({ code: "REQUEST_REFUSED" });
      await mint(client, quirky, payer, 100n);
      if (quirk === "FeeOnTop") expect((await refusalOf(collect)).message).toContain("takes a fee on top");
      else await asPayee(collect);
      expect(await balanceOf(payer, quirky), quirk).toBe(quirk === "FeeOnTop" ? 100n : 90n);
    }
  });

  test("approvals outlive the validator role, but not the executor", async () => {
    const { account, payer, subscribe, refusalOf } = await setUp(kind);
    const request = await subscribe();
    await account.install(validator);
    await account.uninstall(validator);
    await account.install(validator);
    expect(await standingIds(payer)).toEqual([request.id]);

    await account.uninstall(executor);
    await account.install(executor);
    expect(await standingIds(payer)).toEqual([]);
    expect((await refusalOf(sdk.toCollectRequestCall(request))).message).toContain('"lapsed"');
  });

  test("ACC-7: neither a module of the account nor the EntryPoint can be the token", async () => {
    const { account, payer, payee, refusalOf } = await setUp(kind);
    await account.install({ type: "validator", address: addresses.sessionKeyValidator, data: "0x" });
    for (const target of [addresses.sessionKeyValidator, addresses.entryPoint, payer]) {
      const grant = sdk.toSetRequestSessionCall({ payee: payee.address, token: target, amount: 1n, validUntil: FAR });
      expect((await refusalOf(grant, payer)).message).toContain(`${target} cannot be a payee or a token`);
    }
  });
});

test.each([nexus, referenceAccount, kernel])("on $name, approvals do not come back with the executor", async (peer) => {
  const owner = keyFor("owner");
  const setup = { validator: addresses.ownableValidator, installData: pad(owner.address), salt: 0n };
  const account = await (await peer.deploy(client))(setup);
  await fundDeposit(client, account.address);
  const sign = (raw: Hex) => owner.signMessage({ message: { raw } });
  const asOwner = (call) => sendOperation(client, toSender(client, account, { ...setup, sign }), [call]);
  await asOwner({ to: owner.address });
  await asOwner(account.installModule(executor));
  await asOwner(sdk.toSetRecurringRequestSessionCall({ payee: owner.address, amount: 1n, period: MONTH }));
  expect(await standingIds(account.address)).toHaveLength(1);

  await asOwner(await account.uninstallModule(executor));
  await asOwner(account.installModule(executor));
  expect(await standingIds(account.address)).toEqual([]);
});

test("lists by payer and by payee in pages, and keeps what is not live out of the standing payments", async () => {
  const { account, payer, payee, asPayee, subscribe } = await setUp(mortiseKind);
  const soon = Number((await client.getBlock()).timestamp) + 1_000;
  const [standing, expiring] = [await subscribe(), await subscribe({ validUntil: soon })];
  await subscribe({ isApproved: false });
  const unwanted = await created(await asPayee(sdk.toNewRequestCall({ payer, amount: 1n, validUntil: FAR })));
  await account.send(sdk.toRejectRequestCall(unwanted));
  expect(await standingIds(payer)).toEqual([standing.id, expiring.id]);
  await warp(soon + 1);
  expect(await standingIds(payer)).toEqual([standing.id]);

  const page = await sdk.getRequestsByPayer(client, { payer, offset: 1, limit: 2 });
  expect([page.total, ...page.requests.map(({ status }) => status)]).toEqual([4, "expired", "pending"]);
  const rest = await sdk.getRequestsByPayee(client, { payee: payee.address, offset: 3 });
  expect(rest).toEqual({ total: 4, requests: [{ ...unwanted, status: "rejected" }] });
  await account.send(sdk.toCancelAllRequestsCall());
  expect(await standingIds(payer)).toEqual([]);
  await expect(read({ payer, id: 1n })).rejects.toMatchObject({ code: "REQUEST_UNKNOWN" });
});

test("lists more standing payments than fit one page", async () => {
  const { payer, payee } = await setUp(mortiseKind);
  const grant = sdk.toSetRecurringRequestSessionCall({ payee: payee.address, amount: 1n, period: MONTH });
  await client.impersonateAccount({ address: payer });
  for (let i = 0; i < 101; i++) await client.sendUnsignedTransaction({ ...grant, from: payer, gas: 500_000n });
  await client.mine({ blocks: 2 });
  expect(new Set(await standingIds(payer)).size).toBe(101);
});

const terms = { payer: addressFor("payer"), payee: addressFor("payee"), id: 1n, amount: 1n, validUntil: FAR };

test.each([
  [sdk.toNewRequestCall, { amount: 0n }, "`amount` must not be zero"],
  [sdk.toNewRequestCall, { amount: 1 }, "`amount` must be a bigint"],
  [sdk.toNewRequestCall, { payer: zeroAddress }, "`payer` must not be the zero address"],
  [sdk.toNewRequestCall, { validUntil: undefined }, "`validUntil` must be a whole number"],
  [sdk.toNewRequestCall, { validUntil: FAR * 1000 }, "not milliseconds"],
  [sdk.toNewRequestCall, { validAfter: FAR + 1 }, "not before `validAfter`"],
  [sdk.toNewRequestCall, { period: MONTH }, "`period` is for a subscription"],
  [sdk.toNewRecurringRequestCall, { period: 0 }, "`period` must not be zero"],
  [sdk.toNewRecurringRequestCall, { period: 1, validAfter: 1 }, "`validAfter` is for the payer"],
  [sdk.toSetRequestSessionCall, { token: "USDC" }, "`token` must be an address"],
  [sdk.toRequestModule, { type: "hook" }, "`type` must be"],
  [sdk.toExecRequestCall, { id: 1 }, "`id` must be a bigint"],
  [sdk.toSetOpenCollectionCall, {}, "`isOpen` must be true or false"],
  [sdk.toSetRequestGasTermsCall, { allowance: 2n ** 128n }, "`allowance` must be a bigint"],
])("names the bad argument (%#)", (toCall, change, message) => {
  expect(() => toCall({ ...terms, ...change })).toThrow(message);
});
