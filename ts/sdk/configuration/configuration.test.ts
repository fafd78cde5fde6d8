import simpleFactoryV08 from "@account-abstraction/contracts/artifacts/SimpleAccountFactory.json";
import simpleFactoryV07 from "account-abstraction-v07/artifacts/SimpleAccountFactory.json";
import { toSimpleSmartAccount } from "permissionless/accounts";
import { encodeFunctionData, parseGwei, zeroAddress } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  callSelf,
  createFundedAccount,
  deployArtifact,
  deployMock,
  entryPointVersions,
  fund,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import {
  encodeCancelHookRemoval,
  encodeDisableOwner,
  encodeForceRemoveHook,
  encodeInstallModule,
  encodeScheduleHookRemoval,
  encodeSetRoot,
  encodeTransferOwnership,
  encodeUninstallModule,
  getAccountConfiguration,
  getStoredConfiguration,
  prepareUpgrade,
  toMortiseAccount,
  toOwnableValidator,
} from "../index.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

const configurationOf = ({ address }) => getAccountConfiguration(stack.publicClient, { address });
const fault = { none: 0, revert: 1 };
const noModules = { validations: [], executors: [], routes: [], hooks: [] };

async function transact(request) {
  await stack.publicClient.waitForTransactionReceipt({ hash: await stack.walletClient.writeContract(request) });
}

test("modules of all four types are installed, listed and removed", async () => {
  const owner = randomKey();
  const account = await createFundedAccount(stack, { owner });
  const handler = (await deployMock(stack, "MockHandler")).address;
  const modules = [
    await toOwnableValidator({ owner: randomKey() }),
    { type: "executor", address: (await deployMock(stack, "MockExecutor")).address },
    { type: "fallback", address: handler, selector: "0x11111111" },
    { type: "fallback", address: handler, selector: "0x22222222", callType: "staticcall" },
    { type: "hook", address: (await deployMock(stack, "MockHook")).address },
  ];
  await callSelf(stack, account, ...modules.map(encodeInstallModule));
  expect(await configurationOf(account)).toMatchObject({
    owner: owner.address,
    validations: [{ address: addresses.ownableValidator, entityId: 0, isErc7579: true, isRoot: false }],
    executors: [{ address: modules[1].address, mayDelegatecall: false, mayRecover: false }],
    routes: [
      { address: handler, selector: "0x11111111", isStatic: false },
      { address: handler, selector: "0x22222222", isStatic: true },
    ],
    hooks: [{ address: modules[4].address, removableAt: 0 }],
  });

  await callSelf(stack, account, ...modules.map(encodeUninstallModule));
  expect(await configurationOf(account)).toEqual({ owner: owner.address, ...noModules });
});

test("a validator becomes the only root, brings back an owner and steps down", async () => {
  const validator = await toOwnableValidator({ owner: randomKey() });
  const byOwner = await createFundedAccount(stack);
  await callSelf(stack, byOwner, encodeInstallModule(validator), encodeSetRoot(validator), encodeDisableOwner());
  expect(await configurationOf(byOwner)).toMatchObject({ owner: undefined, validations: [{ isRoot: true }] });

  const account = await toMortiseAccount({ client: stack.publicClient, address: byOwner.address, validator });
  const owner = randomAddress();
  await callSelf(stack, account, encodeTransferOwnership(owner), encodeSetRoot(validator, false));
  expect(await configurationOf(account)).toMatchObject({ owner, validations: [{ isRoot: false }] });
});

test("`force` removes a module whose `onUninstall` reverts", async () => {
  const mock = await deployMock(stack, "MockExecutor");
  const executor = { type: "executor", address: mock.address };
  const account = await createFundedAccount(stack);
  await callSelf(stack, account, encodeInstallModule(executor));
  await transact({ ...mock, functionName: "setFaults", args: [fault.none, fault.revert] });

  await expect(callSelf(stack, account, encodeUninstallModule(executor))).rejects.toThrow("reverted");
  await callSelf(stack, account, encodeUninstallModule({ ...executor, force: true }));
  expect(await configurationOf(account)).toMatchObject(noModules);
});

describe.each(entryPointVersions)("prepareUpgrade, on EntryPoint %s", (entryPointVersion) => {
  const entryPoint = {
    version: entryPointVersion,
    address: entryPointVersion === "0.7" ? addresses.entryPoint : addresses.entryPointV08,
  };
  let factory: Awaited<ReturnType<typeof deployArtifact>>;
  beforeAll(async () => {
    factory = await deployArtifact(stack, entryPointVersion === "0.7" ? simpleFactoryV07 : simpleFactoryV08, [
      entryPoint.address,
    ]);
  });

  async function createSimpleAccount(owner) {
    const account = await toSimpleSmartAccount({
      client: stack.publicClient,
      owner,
      entryPoint,
      factoryAddress: factory.address,
      nonceKey: 0n,
    });
    await fund(stack, account.address);
    await payOneWei(stack, account);
    return account;
  }

  async function upgrade(simpleAccount, owner) {
    const { address } = simpleAccount;
    const { call, leftover } = await prepareUpgrade(stack.publicClient, {
      address,
      owner: owner.address,
      entryPointVersion,
    });
    await send(stack, { account: simpleAccount, calls: [call] });
    return {
      leftover,
      account: await toMortiseAccount({ client: stack.publicClient, address, owner, entryPointVersion }),
    };
  }

  async function returnToSimpleAccount(account, ...firstCalls) {
    const implementation = await stack.publicClient.readContract({ ...factory, functionName: "accountImplementation" });
    const args = [implementation, "0x"];
    const upgradeBack = encodeFunctionData({ abi: mortiseAccountAbi, functionName: "upgradeToAndCall", args });
    const calls = [...firstCalls, upgradeBack].map((data) => ({ to: account.address, data }));
    // Alto's default margins cover a call this cheap only if the fee cap is well above the price.
    await send(stack, { account, calls, maxFeePerGas: parseGwei("10") });
  }

  test("one operation moves a SimpleAccount to Mortise under a new owner", async () => {
    const owner = randomKey();
    const simpleAccount = await createSimpleAccount(randomKey());
    await expect(configurationOf(simpleAccount)).rejects.toThrow("does not run Mortise's code");

    const { account, leftover } = await upgrade(simpleAccount, owner);
    expect(leftover).toBeUndefined();
    expect(await configurationOf(account)).toEqual({ owner: owner.address, ...noModules });
    expect(await payOneWei(stack, account)).toBe(1n);
  });

  test("a proxy that ran Mortise before reports its leftovers, and gets the owner that was asked for", async () => {
    const [firstOwner, secondOwner] = [randomKey(), randomKey()];
    const validator = await toOwnableValidator({ owner: randomKey() });
    const simpleAccount = await createSimpleAccount(randomKey());
    await returnToSimpleAccount((await upgrade(simpleAccount, firstOwner)).account, encodeInstallModule(validator));
    const stored = await getStoredConfiguration(stack.publicClient, {
      address: simpleAccount.address,
      entryPointVersion,
    });

    const { account, leftover } = await upgrade(simpleAccount, secondOwner);
    expect(leftover).toMatchObject({ owner: firstOwner.address, validations: [{ address: validator.address }] });
    expect(leftover).toEqual(stored);
    expect(await configurationOf(account)).toEqual({ ...leftover, owner: secondOwner.address });

    await returnToSimpleAccount(account);
    expect(await payOneWei(stack, (await upgrade(simpleAccount, secondOwner)).account)).toBe(1n);
  });
});

test("prepareUpgrade moves a Mortise account to the other EntryPoint", async () => {
  const owner = randomKey();
  const before = await createFundedAccount(stack, { owner });
  await payOneWei(stack, before);
  const target = { address: before.address, entryPointVersion: "0.8" };
  const { call } = await prepareUpgrade(stack.publicClient, { ...target, owner: owner.address });
  await send(stack, { account: before, calls: [call] });
  expect(await payOneWei(stack, await createFundedAccount(stack, { ...target, owner }))).toBe(1n);
});

test("what is not a deployed proxy is refused", async () => {
  const delegated = await createFundedAccount(stack, { eip7702: true });
  await payOneWei(stack, delegated);
  const upgrade = (address) => prepareUpgrade(stack.publicClient, { address, owner: randomAddress() });
  await expect(upgrade(delegated.address)).rejects.toThrow("is a delegated EOA");
  await expect(upgrade(randomAddress())).rejects.toThrow("is not a deployed ERC-1967 proxy");
  await expect(upgrade(addresses.factory)).rejects.toThrow("is not a deployed ERC-1967 proxy");
  await expect(configurationOf(randomKey())).rejects.toMatchObject({ code: "NOT_DEPLOYED" });
});

const address = randomAddress();
test.each([
  ["type", () => encodeInstallModule({ type: 1, address })],
  ["address", () => encodeInstallModule({ type: "hook", address: zeroAddress })],
  ["initData", () => encodeInstallModule({ type: "hook", address, initData: "hello" })],
  ["selector", () => encodeInstallModule({ type: "fallback", address })],
  ["selector", () => encodeUninstallModule({ type: "fallback", address, selector: "0x11" })],
  [
    "callType",
    () => encodeInstallModule({ type: "fallback", address, selector: "0x11111111", callType: "delegatecall" }),
  ],
  ["force", () => encodeUninstallModule({ type: "hook", address, force: true })],
  ["newOwner", () => encodeTransferOwnership(zeroAddress)],
  ["entityId", () => encodeSetRoot({ address, entityId: 2 ** 32 })],
  ["scope", () => encodeScheduleHookRemoval({ address, scope: "0x01" })],
])("an encoder names a bad `%s` (%#)", (argument, encode) => {
  expect(encode).toThrow(expect.objectContaining({ code: "INVALID_ARGUMENT", argument }));
});

test("a hook that blocks every call is removed after its wait", async () => {
  const mock = await deployMock(stack, "MockHook");
  const account = await createFundedAccount(stack);
  await callSelf(stack, account, encodeInstallModule({ type: "hook", address: mock.address }));
  await transact({ ...mock, functionName: "setCheckFaults", args: [fault.revert, fault.none] });
  await expect(payOneWei(stack, account)).rejects.toThrow("reverted");

  const getHook = async () => (await configurationOf(account)).hooks[0];
  const hook = await getHook();
  await send(stack, { account, callData: encodeScheduleHookRemoval(hook) });
  const { removableAt } = await getHook();
  await expect(send(stack, { account, callData: encodeForceRemoveHook(hook) })).rejects.toThrow("reverted");

  await stack.testClient.setNextBlockTimestamp({ timestamp: BigInt(removableAt) });
  await stack.testClient.mine({ blocks: 1 });
  await send(stack, { account, callData: encodeForceRemoveHook({ address: mock.address }) });
  expect(await payOneWei(stack, account)).toBe(1n);
});

test("a hook's removal can be cancelled", async () => {
  const hook = { type: "hook", address: (await deployMock(stack, "MockHook")).address };
  const account = await createFundedAccount(stack, { setupCalls: [encodeInstallModule(hook)] });
  const removableAt = async () => (await configurationOf(account)).hooks[0].removableAt;
  await send(stack, { account, callData: encodeScheduleHookRemoval(hook) });
  expect(await removableAt()).toBeGreaterThan(0);
  await send(stack, { account, callData: encodeCancelHookRemoval(hook) });
  expect(await removableAt()).toBe(0);
});
