import { encodeFunctionData, erc20Abi, maxUint256, parseEther, toFunctionSelector } from "viem";
import { getUserOperationHash, toPackedUserOperation } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  callSelf,
  createFundedAccount,
  deployArtifact,
  deployMock,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { forgeArtifact } from "../../../test/support/forgeArtifact.js";
import { createPasskey } from "../../../test/support/passkeys.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { addresses } from "../../bindings/addresses.js";
import {
  compilePermissions,
  completeGrant,
  describeGrant,
  encodeCalls,
  encodeInstallExecution,
  encodeInstallModule,
  encodeInstallValidation,
  encodeSessionSignature,
  encodeUninstallModule,
  getSessionState,
  grantPermissions,
  listSessions,
  MortiseError,
  prepareGrant,
  toChangeSessionKeyCall,
  toMortiseAccount,
  toMortiseError,
  toOwnableValidator,
  toRevokeAllSessionsCall,
  toRevokeSessionCall,
  toSessionAccount,
} from "../index.js";

let stack: TestStack;
let token: Awaited<ReturnType<typeof deployToken>>;
beforeAll(async () => {
  stack = await startStack();
  token = await deployToken();
});
afterAll(() => stack?.stop());

function deployToken() {
  const sixDecimals = 4;
  return deployArtifact(stack, forgeArtifact("Tokens.sol", "QuirkyToken"), [sixDecimals]);
}

const day = 86_400;
const inDays = (days) => Math.floor(Date.now() / 1000) + days * day;
const viaJson = (value) => JSON.parse(JSON.stringify(value));
const gas = { type: "gas-limit", data: { limit: parseEther("1") } };
const erc20 = (data = {}) => ({
  type: "erc20-token-transfer",
  data: { address: token.address, allowance: 100n, ...data },
});
const native = { type: "native-token-transfer", data: { allowance: 10n } };
const transfer = (amount, to = randomAddress(), { address } = token) => ({
  to: address,
  data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, amount] }),
});
const pay = (account, ...amounts) => send(stack, { account, calls: amounts.map((amount) => transfer(amount)) });
const balanceOf = ({ address }, held = token) =>
  stack.publicClient.readContract({ ...held, functionName: "balanceOf", args: [address] });
const fixedGas = { callGasLimit: 200_000n, verificationGasLimit: 900_000n, preVerificationGas: 100_000n };

async function mint({ address }, minted = token) {
  const hash = await stack.walletClient.writeContract({ ...minted, functionName: "mint", args: [address, 1000n] });
  await stack.publicClient.waitForTransactionReceipt({ hash });
}

async function createRoot(parameters = {}) {
  const root = await createFundedAccount(stack, parameters);
  await mint(root);
  return root;
}

/** The key's holder gets the session as JSON, and nothing else. */
async function grant(root, permissions = [erc20(), gas], parameters = {}) {
  const key = randomKey();
  const session = viaJson(
    await grantPermissions(root, { key: key.address, expirySec: inDays(7), permissions, ...parameters }),
  );
  return { key, session, account: await toSessionAccount({ client: stack.publicClient, session, key }) };
}

/** Sends `calls` past the SDK's checks, with the proofs for `provedCalls`. */
async function sendUnchecked({ account, session, key }, calls, provedCalls = calls) {
  const { address: entryPointAddress, version: entryPointVersion } = account.entryPoint;
  const fees = { maxFeePerGas: 5_000_000_000n, maxPriorityFeePerGas: 2_000_000_000n };
  const userOperation = {
    sender: account.address,
    nonce: await account.getNonce(),
    callData: encodeCalls(calls),
    ...fixedGas,
    ...fees,
  };
  const raw = getUserOperationHash({ chainId: session.chainId, entryPointAddress, entryPointVersion, userOperation });
  const signature = encodeSessionSignature(compilePermissions(session), {
    calls: provedCalls,
    time: Number((await stack.publicClient.getBlock()).timestamp),
    keySignature: await key.signMessage({ message: { raw } }),
  });
  return stack.bundlerClient.sendUserOperation({ ...userOperation, signature, entryPointAddress }).catch((error) => {
    throw toMortiseError(error);
  });
}

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  test.each([
    ["a deployed account", () => ({}), true],
    ["an undeployed account", () => ({}), false],
    ["an EOA that has yet to delegate", () => ({ eip7702: true }), false],
    ["an undeployed account with a passkey root", () => ({ owner: createPasskey() }), false],
  ])(
    "SES-6: a session granted off chain by %s spends up to its limit, and is then refused",
    async (_, parameters, isDeployed) => {
      const root = await createRoot({ ...parameters(), entryPointVersion });
      if (isDeployed) await payOneWei(stack, root);
      const granted = await grant(root);
      const { account } = granted;
      expect(await root.isDeployed()).toBe(isDeployed);

      await pay(account, 60n);
      expect(await account.encodeCalls([transfer(1n, token.address)])).toBe(encodeCalls([transfer(1n, token.address)]));
      const error = await pay(account, 30n, 11n).catch((error) => error);
      expect(error).toBeInstanceOf(MortiseError);
      expect(error).toMatchObject({
        code: "SESSION_LIMIT_EXCEEDED",
        rule: "erc20-token-transfer",
        amount: 41n,
        left: 40n,
      });
      expect(error.message).toContain("`erc20-token-transfer` has 40 left");

      await pay(account, 30n, 10n);
      await expect(pay(account, 1n)).rejects.toMatchObject({ left: 0n });
      await expect(sendUnchecked(granted, [transfer(1n)])).rejects.toThrow(`LimitExceeded(${token.address}, 1, 0)`);
      expect(await balanceOf(root)).toBe(900n);
    },
  );
});

test("SES-1, SES-5: one batch uses every kind of call rule, and a wildcard does not reach a limited token", async () => {
  const [root, other, third] = [await createRoot(), await deployToken(), await deployToken()];
  await mint(root, third);
  const [payee, spender, app] = [randomAddress(), randomAddress(), randomAddress()];
  const conditions = [{ index: 1, operator: "atMost", value: 5n }];
  const granted = await grant(root, [
    { type: "functions-on-all-contracts", data: { functions: ["0xa9059cbb"] } },
    erc20({ recipients: [payee], spenders: [spender] }),
    native,
    { type: "contract-access", data: { address: app } },
    {
      type: "functions-on-contract",
      data: { address: other.address, functions: [toFunctionSelector("mint(address,uint256)")], conditions },
    },
    gas,
  ]);
  const { account } = granted;
  const mintCall = (amount) => ({ ...other, to: other.address, functionName: "mint", args: [payee, amount] });
  const approval = { to: token.address, abi: erc20Abi, functionName: "approve", args: [spender, 20n] };
  const calls = [
    transfer(7n, payee),
    approval,
    { to: payee, value: 4n },
    { to: app, data: "0x12345678", value: 3n },
    mintCall(5n),
    transfer(500n, payee, third),
  ];
  await send(stack, { account, calls });

  expect(await Promise.all([token, other, third].map((held) => balanceOf({ address: payee }, held)))).toEqual([
    7n,
    5n,
    500n,
  ]);
  expect((await getSessionState(stack.publicClient, granted.session)).allowances).toMatchObject([
    { left: 73n },
    { left: 3n },
    { rule: "gas-limit" },
  ]);
  await expect(send(stack, { account, calls: [mintCall(6n)] })).rejects.toMatchObject({
    code: "SESSION_CALL_NOT_ALLOWED",
  });
  await expect(send(stack, { account, calls: [{ to: app, data: "0x12345678", value: 4n }] })).rejects.toMatchObject({
    rule: "native-token-transfer",
    left: 3n,
  });
  await expect(pay(account, 1n)).rejects.toMatchObject({
    code: "SESSION_CALL_NOT_ALLOWED",
    rule: "erc20-token-transfer",
    left: 73n,
  });
  await expect(sendUnchecked(granted, [transfer(500n)], [transfer(500n, payee, third)])).rejects.toThrow(
    "TargetNotAllowed",
  );
});

test("SES-10: sessions are independent, and are listed, rekeyed and revoked", async () => {
  const root = await createRoot();
  const [first, second, unused] = [await grant(root), await grant(root), await grant(root)];
  const list = (...held) =>
    listSessions(stack.publicClient, { address: root.address, sessions: held.map(({ session }) => session) });
  await pay(second.account, 10n);
  await pay(first.account, 100n);
  expect((await first.account.getNonce()) >> 64n).not.toBe((await second.account.getNonce()) >> 64n);
  expect(await list(second, unused)).toMatchObject([
    { id: second.session.id, status: "active", allowances: [{ left: 90n }, {}] },
    { id: unused.session.id, status: "pending", allowances: [{ left: 100n }, { left: parseEther("1") }] },
    { id: first.session.id, status: "enabled", key: first.key.address },
  ]);

  const key = randomKey();
  await send(stack, {
    account: root,
    calls: [toRevokeSessionCall(first.session), toChangeSessionKeyCall({ id: second.session.id, key: key.address })],
  });
  await expect(pay(first.account, 0n)).rejects.toMatchObject({ code: "SESSION_REVOKED" });
  await expect(sendUnchecked(first, [transfer(0n)])).rejects.toThrow("SessionIsRevoked");
  await expect(pay(second.account, 1n)).rejects.toThrow(`the session's key is ${key.address}`);
  const rekeyed = await toSessionAccount({ client: stack.publicClient, session: second.session, key });
  await pay(rekeyed, 90n);

  await send(stack, { account: root, calls: [toRevokeAllSessionsCall()] });
  expect(await list(second, unused)).toMatchObject([{ status: "revoked" }, { status: "revoked" }]);
  await expect(pay(unused.account, 1n)).rejects.toMatchObject({ code: "SESSION_REVOKED" });
  const renewed = await grant(root);
  await pay(renewed.account, 1n);
  await callSelf(stack, root, encodeUninstallModule({ type: "validator", address: addresses.sessionKeyValidator }));
  await expect(pay(renewed.account, 1n)).rejects.toMatchObject({ code: "SESSION_REVOKED" });
  expect(await balanceOf(root)).toBe(799n);
});

test("a server prepares a grant for an owner whose address is all it knows", async () => {
  const [owner, key, client] = [randomKey(), randomKey(), stack.publicClient];
  const root = await createRoot({ owner: owner.address });
  const request = {
    key: { type: "secp256k1", publicKey: key.address },
    expirySec: inDays(1),
    permissions: [erc20({ allowance: "0x64" })],
  };
  const prepared = viaJson(await prepareGrant(root, request));
  expect(await describeGrant(client, prepared.session)).toMatchObject({
    summary: expect.stringContaining(key.address),
    permissions: [expect.stringContaining(`0.0001 of token ${token.address}`), expect.stringContaining("0.01 ETH")],
  });
  const session = completeGrant(prepared, { signature: await owner.signTypedData(prepared.typedData) });
  await pay(await toSessionAccount({ client, session, key }), 100n);
  expect(await balanceOf(root)).toBe(900n);
});

test("root reconfigures the account, and `account-functions` calls a module's function", async () => {
  const root = await createRoot();
  const { account } = await grant(root, [{ type: "root" }]);
  const validator = await toOwnableValidator({ owner: randomKey() });
  await callSelf(stack, account, encodeInstallModule(validator));
  expect(
    await payOneWei(stack, await toMortiseAccount({ client: stack.publicClient, address: root.address, validator })),
  ).toBe(1n);

  const module = await deployMock(stack, "Mock6900Execution");
  const read = (functionName) => stack.publicClient.readContract({ ...module, functionName });
  await callSelf(
    stack,
    root,
    encodeInstallExecution({ address: module.address, manifest: await read("executionManifest") }),
  );
  const ping = toFunctionSelector("pingGlobal()");
  const limited = (await grant(root, [{ type: "account-functions", data: { functions: [ping] } }, gas])).account;
  await callSelf(stack, limited, ping);
  await callSelf(stack, limited, ping);
  expect(await read("count")).toBe(2n);
  await expect(callSelf(stack, limited, toFunctionSelector("ping()"))).rejects.toThrow("the account itself");
});

test("hooks on the validator frame a session's operations", async () => {
  const root = await createRoot();
  const hook = await deployMock(stack, "Mock6900Hook");
  const hooks = [
    { address: hook.address, entityId: 1, isForValidation: true },
    { address: hook.address, entityId: 2 },
  ];
  await callSelf(
    stack,
    root,
    encodeInstallValidation({ address: addresses.sessionKeyValidator, isGlobal: true, hooks }),
  );
  const { account } = await grant(root, [erc20({ allowance: maxUint256 }), native, gas]);
  await pay(account, 1000n);
  expect(await stack.publicClient.readContract({ ...hook, functionName: "preCount" })).toBe(1n);

  await expect(send(stack, { account, calls: [{ to: hook.address, value: 1n }] })).rejects.toThrow("account's module");
  await expect(grant(root, [{ type: "contract-access", data: { address: hook.address } }])).rejects.toThrow(
    "account's module",
  );
});

test("SES-7, SES-9: what cannot work is refused by name, before anything is sent", async () => {
  const root = await createRoot();
  const { account, session, key } = await grant(root, [erc20(), { type: "gas-limit", data: { limit: 1000n } }]);
  await expect(pay(account, 1n)).rejects.toMatchObject({
    code: "SESSION_LIMIT_EXCEEDED",
    rule: "gas-limit",
    left: 1000n,
  });
  await expect(account.signMessage({ message: "Hello" })).rejects.toMatchObject({ code: "CANNOT_SIGN" });
  await expect(send(stack, { account, calls: [transfer(1n)], dataSuffix: "0x01" })).rejects.toThrow(
    "must end with the grant",
  );
  await expect(grant(root, undefined, { expirySec: inDays(-1) })).rejects.toThrow("has passed");
  await expect(grant(root, undefined, { expirySec: Date.now() })).rejects.toThrow("not milliseconds");
  const changed = { ...session, expirySec: inDays(9) };
  await expect(toSessionAccount({ client: stack.publicClient, session: changed, key })).rejects.toThrow("was changed");
  const sponsored = await grant(root, undefined, { paymaster: randomAddress() });
  await expect(send(stack, { account: sponsored.account, calls: [transfer(1n)], ...fixedGas })).rejects.toThrow(
    "must use the paymaster",
  );
  expect(await root.isDeployed()).toBe(false);

  const eoa = await createRoot({ eip7702: true });
  const authorization = await key.signAuthorization({ address: token.address, chainId: session.chainId, nonce: 0 });
  await expect(grant(eoa, undefined, { authorization })).rejects.toThrow("must delegate to");
  const stale = await grant(eoa);
  await stack.testClient.setNonce({ address: eoa.address, nonce: 1 });
  await expect(pay(stale.account, 1n)).rejects.toMatchObject({ code: "AUTHORIZATION_REQUIRED" });
});

// Last, because it moves the chain's clock away from the bundler's.
test("SES-8: a period's allowance renews, the total does not, and the session expires", async () => {
  const root = await createRoot();
  const { account, session } = await grant(root, [erc20({ period: { amount: 60n, seconds: day } }), gas]);
  const skipDays = async (days) => {
    await stack.testClient.increaseTime({ seconds: days * day });
    await stack.testClient.mine({ blocks: 1 });
  };
  await pay(account, 60n);
  await expect(pay(account, 1n)).rejects.toThrow(
    `has 0 left. Its next period starts at ${session.periodsStartSec + day}`,
  );

  await skipDays(1);
  await expect(pay(account, 41n)).rejects.toMatchObject({ left: 40n });
  const operation = await stack.bundlerClient.prepareUserOperation({ account, calls: [transfer(40n)], ...fixedGas });
  const packed = toPackedUserOperation({ ...operation, signature: await account.signUserOperation(operation) });
  const { abi, address } = account.entryPoint;
  const hash = await stack.walletClient.writeContract({
    abi,
    address,
    functionName: "handleOps",
    args: [[packed], randomAddress()],
  });
  await stack.publicClient.waitForTransactionReceipt({ hash });
  expect(await balanceOf(root)).toBe(900n);

  await skipDays(7);
  await expect(pay(account, 0n)).rejects.toMatchObject({ code: "SESSION_EXPIRED" });
});
