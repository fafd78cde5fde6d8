import { parseEventLogs } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  callSelf,
  createFundedAccount,
  createJsonRpcWallet,
  deployMock,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import {
  encodeCalls,
  encodeExecuteWithRuntimeValidation,
  encodeInstallExecution,
  encodeInstallHook,
  encodeInstallValidation,
  encodeSetRoot,
  encodeUninstallExecution,
  encodeUninstallHook,
  encodeUninstallValidation,
  getAccountConfiguration,
  toOwnableValidator,
  toSingleSignerValidation,
} from "../index.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

const configurationOf = (account) => getAccountConfiguration(stack.publicClient, account);
const read = (contract, functionName) => stack.publicClient.readContract({ ...contract, functionName });
const verifies = async (account) =>
  stack.publicClient.verifyMessage({
    address: account.address,
    message: "Hello",
    signature: await account.signMessage({ message: "Hello" }),
  });

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  test.each([
    ["an ERC-6900 validation", () => toSingleSignerValidation({ owner: randomKey(), entityId: 3 })],
    ["an ERC-7579 validator", () => toOwnableValidator({ owner: randomKey() })],
  ])("%s keeps signing when it is given hooks", async (_, createValidator) => {
    const [owner, hook] = [randomKey(), await deployMock(stack, "Mock6900Hook")];
    const validator = { ...(await createValidator()), getHookData: () => [undefined, "0xabcd"] };
    const rights = { ...validator, isGlobal: true, validatesSignatures: true };
    const parameters = { owner, entryPointVersion, setupCalls: [encodeInstallValidation(rights)] };
    const byOwner = await createFundedAccount(stack, parameters);
    const plain = await createFundedAccount(stack, {
      ...parameters,
      validator: { ...validator, getHookData: undefined },
    });
    expect(await verifies(plain)).toBe(true);
    expect(await payOneWei(stack, plain)).toBe(1n);

    const { address } = hook;
    const hooks = [
      { address, entityId: 1, isForValidation: true },
      { address, entityId: 2, isForValidation: true },
      { address, entityId: 3, runsAfter: true },
    ];
    await callSelf(stack, byOwner, encodeInstallValidation({ ...rights, initData: "0x", hooks }));
    expect(await payOneWei(stack, plain)).toBe(1n);
    expect([await read(hook, "preCount"), await read(hook, "postCount")]).toEqual([1n, 1n]);

    const account = await createFundedAccount(stack, { ...parameters, validator });
    const calls = [{ to: randomAddress(), value: 1n, data: "0x" }];
    const { receipt } = await send(stack, { account, calls });
    const events = parseEventLogs({ abi: hook.abi, eventName: "BeforeValidation", logs: receipt.logs });
    expect(events.map(({ args }) => args)).toEqual([
      { entityId: 1, segment: "0x" },
      { entityId: 2, segment: "0xabcd" },
    ]);
    expect(await verifies(account)).toBe(true);
    expect(await account.decodeCalls(await account.encodeCalls(calls))).toEqual(calls);
  });
});

test("a validation runs a plain transaction, becomes a root, has no lanes, and is removed", async () => {
  const [owner, wallet] = [randomKey(), await createJsonRpcWallet(stack, 1)];
  const validation = await toSingleSignerValidation({ owner: wallet, entityId: 5 });
  const account = await createFundedAccount(stack, { owner });
  await callSelf(
    stack,
    account,
    encodeInstallValidation({ ...validation, isGlobal: true, validatesSignatures: true }),
    encodeSetRoot(validation),
  );
  expect((await configurationOf(account)).validations).toMatchObject([{ entityId: 5, isRoot: true, isErc7579: false }]);

  const to = randomAddress();
  const data = encodeExecuteWithRuntimeValidation({ validation, data: encodeCalls([{ to, value: 2n }]) });
  await stack.publicClient.waitForTransactionReceipt({
    hash: await wallet.sendTransaction({ to: account.address, data }),
  });
  expect(await stack.publicClient.getBalance({ address: to })).toBe(2n);

  const byValidation = await createFundedAccount(stack, { owner, validator: validation });
  await expect(byValidation.getNonce({ key: 1n })).rejects.toThrow("no nonce lanes");

  await callSelf(stack, account, encodeSetRoot(validation, false), encodeUninstallValidation(validation));
  expect((await configurationOf(account)).validations).toEqual([]);
});

test("account-wide hooks and execution modules are installed, listed and removed", async () => {
  const account = await createFundedAccount(stack);
  const [{ address }, execution] = [
    await deployMock(stack, "Mock6900Hook"),
    await deployMock(stack, "Mock6900Execution"),
  ];
  const hooks = [
    { address, entityId: 1, isForValidation: false, runsBefore: true, runsAfter: false },
    { address, entityId: 2, isForValidation: true, runsBefore: true, runsAfter: false },
    { address, entityId: 3, isForValidation: true, runsBefore: true, runsAfter: true },
    { address, entityId: 4, isForValidation: true, runsBefore: false, runsAfter: true },
  ];
  const module = { address: execution.address, manifest: await read(execution, "executionManifest") };
  await callSelf(stack, account, ...hooks.map(encodeInstallHook), encodeInstallExecution(module));
  const installed = await configurationOf(account);
  expect(installed.hooks.filter((hook) => hook.address === address)).toMatchObject(hooks);
  expect(installed.routes).toHaveLength(module.manifest.executionFunctions.length);

  await callSelf(stack, account, ...hooks.map(encodeUninstallHook), encodeUninstallExecution(module));
  expect(await configurationOf(account)).toMatchObject({ hooks: [], routes: [] });
});

test("bad input is refused by name", async () => {
  const address = randomAddress();
  expect(() => encodeInstallValidation({ address, selectors: ["0x01"] })).toThrow("`selectors[0]` must be 4 bytes");
  expect(() =>
    encodeInstallValidation({ address, hooks: [{ address, isForValidation: true, runsAfter: true }] }),
  ).toThrow("account-wide");
  expect(() => encodeInstallHook({ address, runsBefore: false })).toThrow("`runsAfter` is required");
  await expect(toSingleSignerValidation({ owner: address })).rejects.toThrow("`entityId`");
});
