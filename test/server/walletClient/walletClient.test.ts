import { eq } from "drizzle-orm";
import { type Address, concat, encodeFunctionData, erc20Abi, hashMessage, parseEther, toHex, zeroAddress } from "viem";
import { formatUserOperation, getUserOperationHash } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAddress } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { addresses } from "../../../ts/bindings/addresses.js";
import { StakedFactory__factory } from "../../../ts/bindings/index.js";
import * as sdk from "../../../ts/sdk/index.js";
import * as tables from "../../../ts/server/wallet/calls/tables.js";
import { walletDeployments } from "../../../ts/server/wallet/prepare/tables.js";
import { balance, rate, setUpOperator } from "../../paymasters/operator.js";
import {
  createFundedAccount,
  createJsonRpcWallet,
  deployArtifact,
  fund,
  payOneWei,
  randomAddress,
  randomKey,
} from "../../support/accounts.js";
import { createPasskey } from "../../support/passkeys.js";
import { startStack, type TestStack } from "../../support/stack.js";
import { startBackend, type TestServer } from "../backend.js";
import { locatePaymaster, setUpPaymasters, transact } from "../paymasters.js";
import { type Lie, startRelay } from "./relay.js";

type Relay = Awaited<ReturnType<typeof startRelay>>;

let stack: TestStack;
let server: TestServer;
/** Before the server, and before its bundler. */
let relay: Relay;
let bundler: Relay;
let operator: Awaited<ReturnType<typeof setUpOperator>>;
let policyId: string;
let tokenPolicyId: string;
let tokenPaymaster: Address;

const createPolicy = async (rules = {}) =>
  (await server.admin("POST", "/policies", { name: "Tests", chain: "31337", rules })).json.id;

beforeAll(async () => {
  stack = await startStack();
  const variables = { ...(await setUpPaymasters(stack)), MORTISE_RELAYER_KEY: generatePrivateKey() };
  await fund(stack, privateKeyToAddress(variables.MORTISE_RELAYER_KEY));
  tokenPaymaster = (await locatePaymaster(stack, variables, "token")).paymaster;
  operator = await setUpOperator(stack, "0.7");
  bundler = await startRelay(stack.bundlerUrl);
  server = await startBackend({ stack: { rpcUrl: stack.rpcUrl, bundlerUrl: bundler.url }, variables });
  relay = await startRelay(`${server.url}/v2`);
  policyId = await createPolicy();
  tokenPolicyId = await createPolicy({ tokens: [{ address: operator.token, rate: String(rate) }] });
});
afterAll(async () => {
  relay?.stop();
  await server?.stop();
  bundler?.stop();
  await stack?.stop();
});

function connect(config: Partial<sdk.MortiseWalletClientConfig> = {}) {
  const { apiKey } = server;
  const defaults = { url: relay.url, apiKey, chain: stack.chain, signer: randomKey(), policyId, tokenPaymaster };
  return sdk.createMortiseWalletClient({ ...defaults, ...config });
}

/** A passkey's funded account, not deployed yet. `signatures` counts the prompts. */
async function createPasskeyUser(config: Partial<sdk.MortiseWalletClientConfig> = {}, signer = createPasskey()) {
  const prompts = vi.spyOn(signer, "sign");
  const { address: account } = await createFundedAccount(stack, { owner: signer });
  return { signer, account, signatures: () => prompts.mock.calls.length, client: connect({ signer, ...config }) };
}

/** A funded account that is not deployed yet, or the signer's own EOA. `signatures` counts what the key has signed. */
async function createUser(kind: "factory" | "EIP-7702" = "factory", config = {}) {
  const signer = randomKey();
  const spies = (["signMessage", "signTypedData", "signAuthorization"] as const).map((name) => vi.spyOn(signer, name));
  const account = kind === "factory" ? (await connect({ signer }).requestAccount()).address : signer.address;
  await fund(stack, account);
  const signatures = () => spies.flatMap((spy) => spy.mock.calls).length;
  return { signer, account, signatures, client: connect({ signer, account, ...config }) };
}

const wait = async (sent: { id: `0x${string}` } | Promise<sdk.SentCalls>, timeout = 30_000) =>
  connect().waitForCallsStatus({ id: (await sent).id, pollingInterval: 50, timeout });
const confirm = async (sent: sdk.SentCalls | Promise<sdk.SentCalls>) =>
  expect(await wait(sent)).toMatchObject({ status: "success", statusCode: 200 });
const balanceOf = (address: Address) => stack.publicClient.getBalance({ address });
const payment = (value = 1n) => ({ to: randomAddress(), value });
const inTokens = (erc20 = {}) => ({
  paymasterService: {
    policyId: tokenPolicyId,
    erc20: {
      tokenAddress: operator.token,
      maxTokenAmount: balance / 2n,
      preOpSettings: { autoPermit: { below: 1n, amount: balance } },
      ...erc20,
    },
  },
});
const grant = (key = randomAddress()) => ({
  key,
  expirySec: Math.floor(Date.now() / 1000) + 3600,
  permissions: [{ type: "native-token-transfer", data: { allowance: 10n } }] as const,
});
const order = {
  domain: { name: "Shop", chainId: 31337n },
  types: {
    Order: [
      { name: "price", type: "uint256" },
      { name: "change", type: "int8" },
    ],
  },
  primaryType: "Order",
  message: { price: 2n ** 200n, change: -1n },
};
const send = async (client: sdk.MortiseWalletClient, prepared: sdk.PreparedCalls) =>
  client.sendPreparedCalls(await client.signPreparedCalls(prepared));
const runJob = () => server.backend.jobs.run("advance-calls-31337");
const confirmByJob = (...sent: sdk.SentCalls[]) =>
  vi.waitFor(async () => {
    await runJob();
    for (const each of sent) expect(await connect().getCallsStatus(each)).toMatchObject({ statusCode: 200 });
  }, 12_000);
const holdOperations = () => bundler.intercept("eth_sendUserOperation", async () => undefined);

/** The bundler says that it has the operation, and never includes it. */
async function sendAndExpire(client: sdk.MortiseWalletClient) {
  const prepared = await client.prepareCalls({ calls: [payment()] });
  const release = bundler.intercept("eth_sendUserOperation", async () => ({ id: 1, result: prepared.hash }));
  const sent = await send(client, prepared);
  await server.backend.db.update(tables.calls).set({ expiresAt: 0 }).where(eq(tables.calls.id, sent.id));
  expect(await wait(sent)).toMatchObject({ final: false, error: { code: "EXPIRED" } });
  release();
  return sent;
}

describe.each(["factory", "EIP-7702", "passkey"] as const)("an account by %s", (kind) => {
  const create = () => (kind === "passkey" ? createPasskeyUser() : createUser(kind));

  test("signs before it exists, sends a sponsored batch, and then pays for itself", async () => {
    const { client, account: address } = await create();
    const [message, raw] = ["Hello", { raw: Uint8Array.of(1, 2) }];
    const signatures = [await client.signMessage({ message }), await client.signMessage({ message: raw })];
    expect(await stack.publicClient.verifyMessage({ address, message, signature: signatures[0] })).toBe(true);
    expect(await stack.publicClient.verifyMessage({ address, message: raw, signature: signatures[1] })).toBe(true);

    const before = await balanceOf(address);
    const calls = [payment(1n), payment(2n)];
    const sent = await client.sendCalls({ calls });
    expect(await wait(sent)).toMatchObject({ hash: sent.hash, chainId: 31337, receipts: [{ status: "success" }] });
    expect(await Promise.all([address, ...calls.map(({ to }) => to)].map(balanceOf))).toEqual([before - 3n, 1n, 2n]);

    const capabilities = { paymasterService: false, experimental_dataSuffix: { value: "0xc0ffee" } } as const;
    const prepared = await client.prepareCalls({ calls: [payment(0n)], capabilities });
    await confirm(send(client, prepared));
    const paid = before - 3n - (await balanceOf(address));
    expect(paid > 0n && paid <= prepared.feePayment.maxAmount).toBe(true);
    const signature = await client.signTypedData(order);
    expect(await stack.publicClient.verifyTypedData({ address, ...order, signature })).toBe(true);
  });

  test.each([0, 1])("API-3: lands parallel first operations when number %i is sent first", async (first) => {
    const { client } = await create();
    const prepare = () => client.prepareCalls({ calls: [payment()], parallel: true });
    const prepared = [await prepare(), await prepare()];
    const sent: sdk.SentCalls[] = [];
    for (const each of first ? prepared.reverse() : prepared) sent.push(await send(client, each));
    await confirmByJob(...sent);
  });

  test("API-5: speeds up and cancels a first operation with mining paused, and every id names one winner", async () => {
    const { client } = await create();
    await stack.testClient.setAutomine(false);
    onTestFinished(() => stack.testClient.setAutomine(true));
    const call = payment();
    const original = await client.sendCalls({ calls: [call] });
    const faster = await client.speedUp(original);
    const cancellation = await client.cancel(faster);
    await stack.testClient.setAutomine(true);
    await stack.testClient.mine({ blocks: 1 });

    await wait(original);
    const statuses = await Promise.all([original, faster, cancellation].map(client.getCallsStatus));
    const winner = statuses.find(({ status }) => status === "success")?.id ?? "none";
    expect(statuses.map(({ id, replacedBy }) => replacedBy ?? id)).toEqual([winner, winner, winner]);
    expect(await balanceOf(call.to)).toBe(winner === cancellation.id ? 0n : 1n);
  });

  test("pays in tokens with a permit", async () => {
    const { client, account } = await create();
    await operator.mint(account);
    await confirm(client.sendCalls({ calls: [payment()], capabilities: inTokens() }));
    const left = await operator.balanceOf(account);
    expect(left < balance && left >= balance / 2n).toBe(true);
  });
});

describe("a passkey", () => {
  const verifies = async (client: sdk.MortiseWalletClient, address: Address) =>
    stack.publicClient.verifyMessage({
      address,
      message: "Hi",
      signature: await client.signMessage({ message: "Hi" }),
    });

  test("requests, lists and uses an account with a salt, through a staked factory", async () => {
    const { address: stakedFactory } = await deployArtifact(stack, StakedFactory__factory, [
      addresses.factory,
      randomAddress(),
    ]);
    const { client, signer, signatures } = await createPasskeyUser({ stakedFactory });
    const { address: account } = await client.requestAccount({ salt: 7n });
    expect(account).toBe((await sdk.toMortiseAccount({ client: stack.publicClient, owner: signer, salt: 7n })).address);
    expect(await client.listAccounts()).toMatchObject({ accounts: [{ address: account, isVerified: true }] });
    const prepared = await client.prepareCalls({ account, calls: [payment(0n)] });
    expect([prepared.userOperation.factory, signatures()]).toEqual([stakedFactory, 0]);
    await confirm(send(client, prepared));
    expect(signatures()).toBe(1);
  });

  test("pays in a token with no ether, and is asked for the permit once", async () => {
    const { client, account, signatures } = await createPasskeyUser();
    await Promise.all([operator.mint(account), stack.testClient.setBalance({ address: account, value: 0n })]);
    const request = { calls: [payment(0n)], capabilities: inTokens() };
    const release = holdOperations();
    const sent = await client.sendCalls(request);
    release();
    expect(signatures()).toBe(2);
    await confirm(client.speedUp(sent));
    expect(signatures()).toBe(3);

    const left = await operator.balanceOf(account);
    await confirm(client.sendCalls(request));
    expect([signatures(), (await operator.balanceOf(account)) < left, left < balance]).toEqual([4, true, true]);
  });

  test("pays in a token by an allowance, and cancels with one prompt", async () => {
    const { client, account, signatures } = await createPasskeyUser();
    await operator.mint(account);
    const data = encodeFunctionData({ abi: erc20Abi, functionName: "approve", args: [tokenPaymaster, balance] });
    await confirm(client.sendCalls({ calls: [{ to: operator.token, data }] }));
    const [call, release] = [payment(), holdOperations()];
    const sent = await client.sendCalls({ calls: [call], capabilities: inTokens({ preOpSettings: undefined }) });
    release();
    await confirm(client.cancel(sent));
    expect([signatures(), await balanceOf(call.to)]).toEqual([3, 0n]);
    expect(await operator.balanceOf(account)).toBeLessThan(balance);
  });

  test("replaces an owner, whose key and sessions then have no power", async () => {
    const { client: old, account } = await createUser();
    const sessionKey = randomKey();
    const [used, unused] = [
      await old.grantPermissions(grant(sessionKey.address)),
      await old.grantPermissions(grant(sessionKey.address)),
    ];
    const payBy = (permissions: sdk.WalletPermissions) =>
      connect({ signer: sessionKey }).sendCalls({ calls: [payment()], capabilities: { permissions } });
    await confirm(payBy(used));
    const oldSignature = await old.signMessage({ message: "Hi" });

    const passkey = createPasskey();
    const client = connect({ signer: passkey, account });
    await expect(client.sendCalls({ calls: [] })).rejects.toMatchObject({ code: "NOT_AN_OWNER" });
    const calls = await sdk.getReplaceOwnerWithPasskeyCalls(stack.publicClient, { account, passkey });
    await confirm(old.sendCalls({ calls }));

    await confirm(client.sendCalls({ calls: [payment()] }));
    expect(await verifies(client, account)).toBe(true);
    await expect(old.sendCalls({ calls: [payment()] })).rejects.toMatchObject({ code: "NO_OWNER" });
    expect(await stack.publicClient.verifyMessage({ address: account, message: "Hi", signature: oldSignature })).toBe(
      false,
    );
    for (const each of [used, unused]) await expect(payBy(each)).rejects.toMatchObject({ code: "SESSION_REVOKED" });
  });

  test.each(["0.7", "0.8"] as const)("uses an account on %s that was recovered to it", async (entryPointVersion) => {
    const [owner, guardian, signer] = [randomKey(), randomKey(), createPasskey()];
    const lost = await createFundedAccount(stack, { owner, entryPointVersion });
    const account = lost.address;
    await payOneWei(stack, lost);
    const settings = { account, guardians: [guardian.address], threshold: 1, gracePeriod: 0 };
    await confirm(connect({ signer: owner, account }).sendCalls({ calls: sdk.toEnableSocialRecoveryCalls(settings) }));
    const request = await sdk.prepareSocialRecovery(stack.publicClient, { account, newOwner: signer });
    const signatures = [await sdk.signSocialRecovery({ request, guardian })];
    await transact(stack, sdk.toSubmitSocialRecoveryCall({ request, signatures, execute: true }));
    await transact(stack, sdk.toFinalizeSocialRecoveryCall(request));
    await confirm(connect({ signer, account }).sendCalls({ calls: [payment()] }));
  });

  test("API-2, SIG-8: signs as an account's second key, with long client data, and pays for itself", async () => {
    const { client: first, account } = await createPasskeyUser();
    const origin = `https://${"ü".repeat(120)}.example`;
    const signer = createPasskey({ toClientData: (challenge) => ({ origin, challenge, type: "webauthn.get" }) });
    const data = sdk.encodeAddPasskey({ passkey: signer });
    await confirm(first.sendCalls({ calls: [{ to: addresses.passkeyValidator, data }] }));

    const stubs: string[] = [];
    bundler.intercept("eth_estimateUserOperationGas", ({ signature }, forward) => {
      stubs.push(signature);
      return forward();
    });
    const client = connect({ signer, account, policyId: undefined });
    const sent = await client.sendCalls({ calls: [payment()] });
    await confirm(sent);
    const [call] = await server.backend.db.select().from(tables.calls).where(eq(tables.calls.id, sent.id));
    expect(stubs.map((stub) => stub.slice(0, 4))).toEqual(["0x01"]);
    expect(stubs[0]?.length).toBeGreaterThan(call?.operation.signature.length ?? Number.POSITIVE_INFINITY);
    expect([await verifies(first, account), await verifies(client, account)]).toEqual([true, true]);
  });

  test("SIG-7: has only its own assertion of the prepared operation accepted, and only once", async () => {
    const { client, account } = await createPasskeyUser({}, createPasskey({ seed: "wallet API" }));
    const prepared = await client.prepareCalls({ calls: [payment()] });
    async function assertAs(options: Parameters<typeof createPasskey>[0], hash = prepared.hash) {
      const { signature, webauthn } = await createPasskey({ seed: "wallet API", ...options }).sign({ hash });
      const clientDataJSON = toHex(webauthn.clientDataJSON);
      return { ...prepared, signature, webauthn: { authenticatorData: webauthn.authenticatorData, clientDataJSON } };
    }
    for (const wrong of [
      await assertAs({ seed: "another" }),
      await assertAs({}, hashMessage(account)),
      await assertAs({ flags: 0x01 }),
      await assertAs({ flags: 0x04 }),
      await assertAs({ toClientData: (challenge) => ({ type: "webauthn.create", challenge }) }),
      { ...(await assertAs({})), signature: toHex(0, { size: 64 }) },
      { ...prepared, signature: await randomKey().sign({ hash: prepared.hash }) },
    ]) {
      await expect(client.sendPreparedCalls(wrong)).rejects.toMatchObject({ code: "INVALID_SIGNATURE" });
    }
    const sent = await client.sendPreparedCalls(await assertAs({}));
    expect((await client.sendPreparedCalls(await assertAs({ flags: 0x1d }))).id).toBe(sent.id);
    await confirm(sent);
  });

  test("is told what it cannot do", async () => {
    const { client, signer, signatures } = await createPasskeyUser();
    for (const account of [randomAddress(), (await createPasskeyUser()).account]) {
      await expect(client.sendCalls({ account, calls: [] })).rejects.toMatchObject({ code: "NOT_AN_OWNER" });
    }
    await expect(client.grantPermissions(grant())).rejects.toMatchObject({ code: "CANNOT_SIGN" });
    await expect(connect({ signer, stakedFactory: operator.token }).sendCalls({ calls: [] })).rejects.toThrow(
      /StakedFactory/,
    );
    expect(signatures()).toBe(0);
    vi.mocked(signer.sign).mockRejectedValue(new DOMException("Closed.", "NotAllowedError"));
    await expect(client.sendCalls({ calls: [] })).rejects.toMatchObject({ code: "PASSKEY_DECLINED" });
  });
});

test("a browser wallet owns an account, and is told that it cannot delegate", async () => {
  const signer = await createJsonRpcWallet(stack, 1);
  const client = connect({ signer });
  const { address: account } = await client.requestAccount({ salt: 7n });
  expect(account).toBe((await sdk.toMortiseAccount({ client: stack.publicClient, owner: signer, salt: 7n })).address);
  expect(await client.listAccounts()).toMatchObject({
    accounts: [{ address: account, isVerified: true }],
    totalCount: 1,
  });
  expect(await client.getCapabilities()).toHaveProperty("paymasterService");
  await confirm(client.sendCalls({ account, calls: [payment(0n)] }));
  await expect(client.sendCalls({ calls: [payment()] })).rejects.toMatchObject({ code: "AUTHORIZATION_REQUIRED" });
});

test("an account on EntryPoint 0.8 signs typed data", async () => {
  const signer = randomKey();
  const account = await createFundedAccount(stack, { owner: signer, entryPointVersion: "0.8" });
  await payOneWei(stack, account);
  await confirm(connect({ signer, account: account.address }).sendCalls({ calls: [payment()] }));
});

test("a session's key sends within its grant, from a stored copy", async () => {
  const { client } = await createUser();
  const signer = randomKey();
  const permissions = JSON.parse(JSON.stringify(await client.grantPermissions(grant(signer.address))));
  const pay = (value: bigint, parallel = false) =>
    connect({ signer }).sendCalls({ calls: [payment(value)], capabilities: { permissions }, parallel });
  await confirm(pay(4n));
  await confirm(pay(4n, true));
  await expect(pay(4n)).rejects.toMatchObject({ name: "WalletApiError", code: expect.stringMatching(/^SESSION_/) });
});

describe("a session's first operation", () => {
  async function createSession(isDeployed: boolean) {
    const { client: owner } = await createUser();
    if (isDeployed) await confirm(owner.sendCalls({ calls: [] }));
    const signer = randomKey();
    const capabilities = { permissions: await owner.grantPermissions(grant(signer.address)) };
    return { client: connect({ signer }), capabilities };
  }

  test.each([false, true])("API-3: runs beside another (deployed: %s)", async (isDeployed) => {
    const { client, capabilities } = await createSession(isDeployed);
    const prepare = () => client.prepareCalls({ calls: [payment()], capabilities, parallel: true });
    const [first, second] = [await prepare(), await prepare()];
    await confirmByJob(await send(client, first));
    await confirmByJob(await send(client, second));
  });

  test("can be sped up, but not cancelled, by its key", async () => {
    const { client, capabilities } = await createSession(false);
    const release = holdOperations();
    const sent = await client.sendCalls({ calls: [payment()], capabilities });
    release();
    await expect(client.cancel(sent)).rejects.toMatchObject({ code: "SESSION_CALL_NOT_ALLOWED" });
    await confirm(client.speedUp(sent));
  });
});

describe("API-3: the operation that carries the factory", () => {
  /** Sends a parallel operation, and runs the job as it would `seconds` later. */
  async function overtake(client: sdk.MortiseWalletClient, seconds: number) {
    const sent = await client.sendCalls({ calls: [payment()], parallel: true });
    const then = new Date(Date.now() - seconds * 1000);
    await server.backend.db.update(tables.preparations).set({ preparedAt: then });
    await server.backend.db.update(tables.calls).set({ dueAt: then }).where(eq(tables.calls.id, sent.id));
    await runJob();
    return sent;
  }

  test("is waited for while its signer is slow", async () => {
    const { client } = await createUser();
    const prepared = await client.prepareCalls({ calls: [payment()] });
    const parallel = await overtake(client, 15);
    await confirmByJob(await send(client, prepared), parallel);
  });

  test("is prepared again on its nonce once the relayer has deployed the account", async () => {
    const { client, signer, account } = await createUser();
    const slowSigner = { ...signer };
    vi.spyOn(slowSigner, "signMessage").mockImplementationOnce(async (parameters) => {
      await confirmByJob(await overtake(client, 120));
      return signer.signMessage(parameters);
    });
    const call = payment();
    const sent = await connect({ signer: slowSigner, account }).sendCalls({ calls: [call] });
    await confirm(sent);
    expect([sent.nonce, await balanceOf(call.to)]).toEqual([0n, 1n]);
  });

  test("is not signed again on another nonce, where both could run", async () => {
    const { client, signatures } = await createUser();
    relay.intercept("wallet_sendPreparedCalls", async (_, forward) => {
      await confirm((await forward()).result);
      return { error: { code: -32000, message: "Already deployed.", data: { code: "AA10" } } };
    });
    await expect(client.sendCalls({ calls: [payment()] })).rejects.toMatchObject({ code: "AA10" });
    expect(signatures()).toBe(1);
  });

  test("leaves the factory to another nonce key once it has expired", async () => {
    const { client } = await createUser("factory", { policyId: undefined });
    await sendAndExpire(client);
    await server.backend.db.update(walletDeployments).set({ expiresAt: 0 });
    const { userOperation } = await client.prepareCalls({ calls: [payment()], parallel: true });
    expect(userOperation).toHaveProperty("factory");
  });
});

describe("while calls are pending", () => {
  async function sendHeld() {
    const user = await createUser();
    await confirm(user.client.sendCalls({ calls: [payment()] }));
    const release = holdOperations();
    const call = payment();
    const sent = await user.client.sendCalls({ calls: [call] });
    release();
    return { ...user, call, sent };
  }

  test("others do not replace them unasked, but run in parallel", async () => {
    const { client, sent } = await sendHeld();
    await expect(client.sendCalls({ calls: [payment()] })).rejects.toMatchObject({
      code: "CALLS_PENDING",
      id: sent.id,
    });
    await Promise.all([1, 2].map(() => confirm(client.sendCalls({ calls: [payment()], parallel: true }))));
    await expect(wait(sent, 200)).rejects.toMatchObject({ code: "CALLS_TIMEOUT", id: sent.id });
  });

  test("API-3: others do not replace them unasked while they carry an EIP-7702 authorization", async () => {
    const { client } = await createUser("EIP-7702");
    const release = holdOperations();
    const sent = await client.sendCalls({ calls: [payment()] });
    release();
    await expect(client.sendCalls({ calls: [payment()] })).rejects.toMatchObject({
      code: "CALLS_PENDING",
      id: sent.id,
    });
    await confirmByJob(sent);
  });

  test("API-3: speedUp and cancel leave alone other calls that have taken over the nonce", async () => {
    const { client } = await createUser("factory", { policyId: undefined });
    const expired = await sendAndExpire(client);
    const release = holdOperations();
    const next = await client.sendCalls({ calls: [payment()] });
    for (const replace of [client.speedUp, client.cancel]) {
      await expect(replace(expired)).rejects.toMatchObject({ code: "CALLS_PENDING", id: next.id });
    }
    release();
    await confirmByJob(next);
  });

  test("can be replaced again and again by what `sendCalls` returned", async () => {
    const { client, call, sent } = await sendHeld();
    const release = holdOperations();
    await client.speedUp(sent);
    await client.cancel(sent);
    const last = await client.speedUp(sent);
    release();
    await confirmByJob(last);
    expect(await balanceOf(call.to)).toBe(1n);
  });

  test("API-3: dearer calls that were prepared before them do not replace them unannounced", async () => {
    const { client } = await createUser();
    const gasParamsOverride = { maxFeePerGas: { multiplier: 2 }, maxPriorityFeePerGas: { multiplier: 2 } };
    const dearer = await client.prepareCalls({ calls: [payment()], capabilities: { gasParamsOverride } });
    const release = holdOperations();
    const sent = await client.sendCalls({ calls: [payment()] });
    release();
    await expect(send(client, dearer)).rejects.toMatchObject({ code: "CALLS_PENDING" });
    await confirmByJob(sent);
  });

  test("calls that the server has given up on do not block their nonce key", async () => {
    const { client } = await createUser("factory", { policyId: undefined });
    const sent = await sendAndExpire(client);
    const next = await client.sendCalls({ calls: [payment()] });
    await confirm(next);
    expect(await client.getCallsStatus(sent)).toMatchObject({ replacedBy: next.id, final: true });
  });

  test("speedUp runs them once, and waiting follows it", async () => {
    const { client, call, sent } = await sendHeld();
    const faster = await client.speedUp(sent);
    expect(await wait(sent)).toMatchObject({ id: faster.id, status: "success" });
    expect(await client.getCallsStatus(sent)).toMatchObject({ statusCode: 400, replacedBy: faster.id });
    // Even if the server claims that it would be a replacement.
    relay.lie("wallet_prepareCalls", { answer: (item) => Object.assign(item, { replaces: sent.id }) });
    await expect(client.speedUp(sent)).rejects.toMatchObject({ code: "CALLS_NOT_PENDING" });
    expect(await balanceOf(call.to)).toBe(1n);
  });

  test("cancel ends them, and waiting does not take that for their success", async () => {
    const { client, call, sent } = await sendHeld();
    const cancellation = await client.cancel(sent);
    await confirm(cancellation);
    expect(await wait(sent)).toMatchObject({ id: sent.id, status: "failure", replacedBy: cancellation.id });
    expect(await balanceOf(call.to)).toBe(0n);
  });
});

describe("errors", () => {
  test("API-8: a failure has its code, the party at fault and a next step", async () => {
    const client = connect({ policyId: undefined });
    const failure = await client.sendCalls({ calls: [payment(0n)] }).catch((error) => error);
    const { fault, nextStep } = sdk.entryPointCodes.AA21;
    expect(failure).toBeInstanceOf(sdk.WalletApiError);
    expect(failure).toMatchObject({ code: "AA21", fault, nextStep });
    await expect(connect().prepareCalls({ calls: [sdk.toUnlockPaymasterStakeCall(operator)] })).rejects.toMatchObject({
      code: "EXECUTION_REVERTED",
      reason: expect.stringContaining("Unauthorized"),
    });
  });

  test("white space around the URL and the API key is not one", async () => {
    const client = connect({ url: ` ${server.url}\n`, apiKey: `\uFEFF${server.apiKey}\r\n` });
    expect(await client.getCapabilities()).toMatchObject({ atomic: { status: "supported" } });
  });

  test("a refusal says what was refused, and never repeats the API key", async () => {
    const calls = [payment(0n)];
    const capped = connect({ policyId: await createPolicy({ maxPerOperation: "1" }) });
    await expect(capped.sendCalls({ calls })).rejects.toMatchObject({
      code: "POLICY_REFUSED",
      rule: "maxPerOperation",
    });
    await expect(connect({ chain: { id: 5 } }).sendCalls({ calls })).rejects.toMatchObject({
      code: "UNSUPPORTED_CHAIN",
    });
    await expect(wait({ id: toHex(1, { size: 64 }) })).rejects.toMatchObject({ code: "UNKNOWN_CALL_ID" });
    const error = await connect({ url: server.url, apiKey: "a-wrong-key" })
      .requestAccount()
      .catch((error) => error);
    expect(error.code).toBe("UNAUTHORIZED");
    expect(error.stack).not.toContain("a-wrong-key");
  });

  test("calls whose answer is lost are sent again, and run once", async () => {
    const { client } = await createUser();
    const call = payment();
    const restore = relay.intercept("wallet_sendPreparedCalls", async (_, forward) => void (await forward()));
    const error = await client.sendCalls({ calls: [call] }).catch((error) => error);
    expect(error.code).toBe("SEND_UNCONFIRMED");
    restore();
    let outages = 2;
    relay.intercept("wallet_getCallsStatus", async (_, forward) => (outages-- > 0 ? undefined : forward()));
    await confirm(client.sendPreparedCalls(error.signed));
    expect(await balanceOf(call.to)).toBe(1n);
  });

  test("a server that never answers ends a request, and a wait", async () => {
    relay.intercept("wallet_getCallsStatus", () => new Promise(() => {}));
    await expect(connect({ timeout: 50 }).getCallsStatus({ id: "0x01" })).rejects.toMatchObject({
      code: "UNREACHABLE",
    });
    await expect(wait({ id: "0x01" }, 50)).rejects.toMatchObject({ code: "CALLS_TIMEOUT" });
  });

  test.each<[string, () => unknown]>([
    ["url", () => connect({ url: server.apiUrl })],
    ["apiKey", () => connect({ apiKey: "two keys" })],
    ["calls[0].value", () => connect().sendCalls({ calls: [payment(-1n)] })],
    [
      "paymasterService",
      () => connect({ policyId: undefined }).sendCalls({ calls: [], capabilities: { paymasterService: {} } }),
    ],
    [
      "erc20.maxTokenAmount",
      () => connect().sendCalls({ calls: [], capabilities: inTokens({ maxTokenAmount: undefined }) }),
    ],
    ["tokenPaymaster", () => connect({ tokenPaymaster: undefined }).sendCalls({ calls: [], capabilities: inTokens() })],
    ["permissions", () => connect().sendCalls({ calls: [], capabilities: { permissions: { context: "0x00" } } })],
    ["sent", () => connect().speedUp({ id: "0x01" })],
  ])("a bad %s is named", async (argument, act) => {
    await expect(async () => act()).rejects.toMatchObject({ code: "INVALID_ARGUMENT", argument });
  });
});

describe("API-1: nothing is signed for a server that", () => {
  const stranger = randomAddress();
  const calls = [payment()];

  /** Changes the operation, and asks for a signature of the changed one, as a capable liar would. */
  const change = (toFields: (data) => object): Lie => ({
    answer(item) {
      Object.assign(item.data, toFields(item.data));
      const userOperation = formatUserOperation(item.data);
      const place = { chainId: 31337, entryPointAddress: addresses.entryPoint, entryPointVersion: "0.7" } as const;
      const raw = getUserOperationHash({ ...place, userOperation });
      item.signatureRequest =
        item.signatureRequest.type === "webauthn"
          ? { type: "webauthn", data: { challenge: raw }, rawPayload: raw }
          : { type: "personal_sign", data: { raw }, rawPayload: hashMessage({ raw }) };
    },
  });
  const tokenData = (terms = {}) => {
    const payment = { token: operator.token, rate, ...terms };
    return sdk.getPaymasterStubFields({ paymaster: tokenPaymaster, payment });
  };

  async function expectRefusal(user: { signatures(): number }, check: string, action: Promise<unknown>) {
    await expect(action).rejects.toMatchObject({ code: "UNTRUSTED_REPLY", check });
    expect(user.signatures()).toBe(0);
  }

  test.each<[string, string, Lie]>([
    ["changes a call", "calls", { ask: (request) => Object.assign(request.calls[0], { to: stranger }) }],
    ["adds a call", "calls", { ask: (request) => request.calls.push({ to: stranger }) }],
    ["appends to the calldata", "calls", change(({ callData }) => ({ callData: concat([callData, "0x01"]) }))],
    ["names another account", "account", change(() => ({ sender: stranger }))],
    ["names another chain", "chain", { answer: (item) => Object.assign(item, { chainId: "0x1" }) }],
    ["takes another lane", "nonce", change(() => ({ nonce: toHex(1n << 64n) }))],
    ["names another factory", "factory", change(() => ({ factory: stranger }))],
    [
      "changes the factory's data",
      "factory",
      change(({ factoryData }) => ({ factoryData: `${factoryData.slice(0, -1)}1` })),
    ],
    ["hides a call behind the EIP-7702 marker", "factory", change(() => ({ factory: "0x7702" }))],
    ["drops the sponsorship", "payment", { ask: (request) => delete request.capabilities.paymasterService }],
    ["sponsors by the zero address", "payment", change(() => ({ paymaster: zeroAddress }))],
    ["charges tokens for sponsored calls", "payment", change(() => ({ paymasterData: tokenData().paymasterData }))],
    ["asks to sign another hash", "digest", { answer: (item) => Object.assign(item.data, { callGasLimit: "0x1" }) }],
    ["asks for a permit unbidden", "permit", { answer: (item) => Object.assign(item, { type: "paymaster-permit" }) }],
    ["answers nonsense", "format", { answer: (item) => Object.assign(item, { data: null }) }],
  ])("%s", async (_, check, lie) => {
    const users = [await createUser(), await createPasskeyUser()];
    relay.lie("wallet_prepareCalls", lie);
    for (const user of users) await expectRefusal(user, check, user.client.sendCalls({ calls }));
  });

  test("raises a passkey's permit, or swaps its message or its account", async () => {
    const user = await createPasskeyUser();
    relay.lie("wallet_prepareCalls", {
      ask: ({ capabilities }) =>
        Object.assign(capabilities.paymasterService.erc20.preOpSettings.autoPermit, { amount: toHex(balance + 1n) }),
    });
    await expectRefusal(user, "digest", user.client.sendCalls({ calls, capabilities: inTokens() }));
    relay.lie("wallet_prepareSign", { ask: (request) => Object.assign(request.signatureRequest, { data: "Other" }) });
    await expectRefusal(user, "digest", user.client.signMessage({ message: "Hello" }));
    const { publicKey } = createPasskey();
    relay.lie("wallet_requestAccount", { ask: (request) => Object.assign(request, { signerPasskey: { publicKey } }) });
    await expectRefusal(user, "factory", user.client.requestAccount());
    relay.lie("wallet_requestAccount", {
      ask: (request) => Object.assign(request, { signerPasskey: undefined, signerAddress: stranger }),
    });
    await expectRefusal(user, "account", user.client.requestAccount());
  });

  test.each<[string, string, Lie]>([
    [
      "delegates to another contract",
      "delegate",
      { answer: ({ data }) => Object.assign(data[0].data, { address: stranger }) },
    ],
    ["delegates on every chain", "chain", { answer: ({ data }) => Object.assign(data[0], { chainId: "0x0" }) }],
  ])("%s", async (_, check, lie) => {
    const user = await createUser("EIP-7702");
    relay.lie("wallet_prepareCalls", lie);
    await expectRefusal(user, check, user.client.sendCalls({ calls }));
  });

  test("delegates the owner of another account", async () => {
    const user = await createUser();
    const delegation = { type: "authorization", chainId: "0x7a69", data: { address: addresses.account, nonce: "0x0" } };
    relay.lie("wallet_prepareCalls", {
      answer: (item) => Object.assign(item, { type: "array", data: [delegation, { ...item }] }),
    });
    await expectRefusal(user, "delegate", user.client.sendCalls({ calls }));
  });

  test.each<[string, Lie]>([
    [
      "adds a paymaster",
      { ask: ({ capabilities }) => Object.assign(capabilities, { paymasterService: { policyId } }) },
    ],
    ["raises the fee past maxCost", change(() => ({ maxFeePerGas: toHex(parseEther("0.001")) }))],
  ])("%s", async (_, lie) => {
    const user = await createUser("factory", { policyId: undefined, maxCost: parseEther("1") });
    relay.lie("wallet_prepareCalls", lie);
    await expectRefusal(user, "payment", user.client.sendCalls({ calls }));
  });

  test.each([
    [
      "charges more tokens than the maximum",
      () => ({ paymasterData: tokenData().paymasterData }),
      { maxTokenAmount: balance },
    ],
    ["charges another token", () => ({ paymasterData: tokenData({ token: stranger }).paymasterData }), {}],
    ["names another token paymaster", () => ({ paymaster: stranger, paymasterData: tokenData().paymasterData }), {}],
  ])("%s", async (_, toFields, terms) => {
    const user = await createUser();
    const ask = ({ capabilities }) => Object.assign(capabilities, { paymasterService: { policyId } });
    relay.lie("wallet_prepareCalls", { ask, ...change(() => ({ paymaster: tokenPaymaster, ...toFields() })) });
    const capabilities = inTokens({ maxTokenAmount: 2n ** 128n, ...terms });
    await expectRefusal(user, "payment", user.client.sendCalls({ calls, capabilities }));
  });

  test.each(["factory", "EIP-7702"] as const)("raises a permit, for an account by %s", async (kind) => {
    const user = await createUser(kind);
    relay.lie("wallet_prepareCalls", {
      ask: ({ capabilities }) =>
        Object.assign(capabilities.paymasterService.erc20.preOpSettings.autoPermit, { amount: toHex(balance + 1n) }),
    });
    await expectRefusal(user, "digest", user.client.sendCalls({ calls, capabilities: inTokens() }));
  });

  test.each([
    ["grants more", { permissions: [{ type: "root" }] }],
    ["grants to another key", { key: { type: "secp256k1", publicKey: stranger } }],
    ["grants for longer", { expirySec: 9_000_000_000 }],
  ])("%s", async (_, fields) => {
    const user = await createUser();
    relay.lie("wallet_createSession", { ask: (request) => Object.assign(request, fields) });
    await expectRefusal(user, "grant", user.client.grantPermissions(grant()));
  });

  test.each(["factory", "EIP-7702"] as const)("swaps a message, for an account by %s", async (kind) => {
    const user = await createUser(kind);
    relay.lie("wallet_prepareSign", { ask: (request) => Object.assign(request.signatureRequest, { data: "Other" }) });
    await expectRefusal(user, "digest", user.client.signMessage({ message: "Hello" }));
  });
});

describe("the client passes on no", () => {
  const refusal = (check: string) => ({ code: "UNTRUSTED_REPLY", check });

  test.each<[string, string, Lie]>([
    [
      "account of someone else",
      "account",
      { ask: (request) => Object.assign(request, { signerAddress: randomAddress() }) },
    ],
    [
      "account with another salt",
      "account",
      { ask: (request) => Object.assign(request.creationHint, { salt: "0x1" }) },
    ],
    ["made-up address", "factory", { answer: (reply) => Object.assign(reply, { accountAddress: randomAddress() }) }],
  ])("%s", async (_, check, lie) => {
    relay.lie("wallet_requestAccount", lie);
    await expect(connect().requestAccount()).rejects.toMatchObject(refusal(check));
  });

  test("list of someone else's accounts", async () => {
    const { signer } = await createUser();
    relay.lie("wallet_listAccounts", { ask: (request) => Object.assign(request, { signerAddress: signer.address }) });
    await expect(connect().listAccounts()).rejects.toMatchObject(refusal("account"));
  });

  test("signature that the server has changed", async () => {
    const { client } = await createUser();
    relay.lie("wallet_formatSign", { answer: (reply) => Object.assign(reply, { signature: "0x1234" }) });
    await expect(client.signMessage({ message: "Hello" })).rejects.toMatchObject(refusal("signature"));
  });

  test("preparation that was changed in storage", async () => {
    const { client } = await createUser();
    const prepared = await client.prepareCalls({ calls: [payment()] });
    const userOperation = { ...prepared.userOperation, callGasLimit: 1n };
    await expect(client.signPreparedCalls({ ...prepared, userOperation })).rejects.toMatchObject({
      argument: "prepared",
    });
    const request = { ...prepared.request, calls: [payment()] };
    await expect(client.signPreparedCalls({ ...prepared, request })).rejects.toMatchObject(refusal("calls"));
  });
});

// Alto estimates behind the paymaster's waiting operations, which have warmed its storage.
test("operations that are estimated while others wait have enough gas for the paymaster", async () => {
  async function sendSeveral() {
    const client = connect();
    const { address: account } = await client.requestAccount();
    for (let count = 0; count < 3; count++) await confirm(client.sendCalls({ account, calls: [payment(0n)] }));
  }
  await Promise.all(Array.from({ length: 10 }, sendSeveral));
});
