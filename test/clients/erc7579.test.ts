import { once } from "node:events";
import { createServer } from "node:http";
import * as moduleSdk from "@rhinestone/module-sdk";
import { erc7579Actions } from "permissionless/actions/erc7579";
import { concat, http, keccak256 } from "viem";
import { createBundlerClient, getUserOperationHash } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ownableValidatorAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { toOwnableValidator } from "../../ts/sdk/index.js";
import {
  confirm,
  createFundedAccount,
  deployMock,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../support/accounts.js";
import { startStack, type TestStack } from "../support/stack.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

describe.each(entryPointVersions)("permissionless, on EntryPoint %s", (entryPointVersion) => {
  async function connect() {
    const account = await createFundedAccount(stack, { entryPointVersion });
    return createBundlerClient({ account, client: stack.publicClient, transport: http(stack.bundlerUrl) }).extend(
      erc7579Actions(),
    );
  }

  const selector = "0x12345678";
  test.each([
    ["validator", "MockValidator", "0x", "0x"],
    ["executor", "MockExecutor", "0x", "0x"],
    ["fallback", "MockHandler", concat([selector, "0x00"]), selector],
    ["hook", "MockHook", "0x", "0x"],
  ])("installs, finds and removes a %s", async (type, mock, initData, context) => {
    const client = await connect();
    const module = { type, address: (await deployMock(stack, mock)).address };
    const isInstalled = () => client.isModuleInstalled({ ...module, context });

    expect(await client.supportsModule({ type })).toBe(true);
    expect(await isInstalled()).toBe(false);
    await confirm(stack, client.installModule({ ...module, initData }));
    expect(await isInstalled()).toBe(true);
    await confirm(stack, client.uninstallModule({ ...module, deInitData: context }));
    expect(await isInstalled()).toBe(false);
  });

  test("installs and removes several modules in one operation", async () => {
    const client = await connect();
    const modules = [
      { type: "executor", address: (await deployMock(stack, "MockExecutor")).address, context: "0x" },
      { type: "hook", address: (await deployMock(stack, "MockHook")).address, context: "0x" },
    ];
    const areInstalled = () => Promise.all(modules.map((module) => client.isModuleInstalled(module)));
    await confirm(stack, client.installModules({ modules }));
    expect(await areInstalled()).toEqual([true, true]);
    await confirm(stack, client.uninstallModules({ modules }));
    expect(await areInstalled()).toEqual([false, false]);
  });

  test("reads the id and the execution modes of an undeployed account", async () => {
    const client = await connect();
    expect(await client.accountId()).toMatch(/^mortise\./);
    for (const type of ["call", "batchcall", "delegatecall"]) {
      for (const revertOnError of [false, true])
        expect(await client.supportsExecutionMode({ type, revertOnError })).toBe(true);
    }
    expect(await client.supportsExecutionMode({ type: "call", selector: "0xdeadbeef" })).toBe(false);
  });
});

describe("module-sdk's OwnableValidator helpers", () => {
  // An indexer that knows nothing, so that module-sdk asks the account.
  const indexer = createServer((_, response) =>
    response.end(JSON.stringify({ data: { SmartAccount_ModuleQuery: [] } })),
  );
  beforeAll(async () => {
    await once(indexer.listen(0, "127.0.0.1"), "listening");
    moduleSdk.setGlobalConstants({
      OWNABLE_VALIDATOR_ADDRESS: addresses.ownableValidator,
      INDEXER_URL: `http://127.0.0.1:${indexer.address().port}`,
    });
  });
  afterAll(() => {
    indexer.close();
  });

  async function install(keys, threshold, entryPointVersion = "0.7") {
    const smartAccount = await createFundedAccount(stack, { entryPointVersion });
    const context = {
      client: stack.publicClient,
      account: moduleSdk.getAccount({ address: smartAccount.address, type: "erc7579-implementation" }),
    };
    const module = moduleSdk.getOwnableValidator({ threshold, owners: keys.map(({ address }) => address) });
    await send(stack, { account: smartAccount, calls: await moduleSdk.installModule({ ...context, module }) });
    return { smartAccount, context, module };
  }

  test.each(entryPointVersions)("sign an operation two of three on EntryPoint %s", async (entryPointVersion) => {
    const keys = [randomKey(), randomKey(), randomKey()];
    const { smartAccount: account, context, module } = await install(keys, 2, entryPointVersion);
    const key = moduleSdk.encodeValidatorNonce({ account: context.account, validator: module });
    const to = randomAddress();
    const userOperation = await stack.bundlerClient.prepareUserOperation({
      account,
      calls: [{ to, value: 1n }],
      nonce: await stack.publicClient.readContract({
        ...account.entryPoint,
        functionName: "getNonce",
        args: [account.address, key],
      }),
      signature: moduleSdk.getOwnableValidatorMockSignature({ threshold: 2 }),
    });
    const raw = getUserOperationHash({
      chainId: stack.chain.id,
      entryPointAddress: account.entryPoint.address,
      entryPointVersion,
      userOperation,
    });
    const sendSignedBy = async (...signers) => {
      const signatures = await Promise.all(signers.map((signer) => signer.signMessage({ message: { raw } })));
      return send(stack, {
        ...userOperation,
        account,
        signature: moduleSdk.getOwnableValidatorSignature({ signatures }),
      });
    };

    await expect(sendSignedBy(keys[0], keys[0])).rejects.toThrow("AA24");
    await sendSignedBy(keys[2], keys[0]);
    expect(await stack.publicClient.getBalance({ address: to })).toBe(1n);
  });

  test("read and change the owners and the threshold", async () => {
    const [first, second, third] = [randomKey(), randomKey(), randomKey()];
    const { smartAccount: account, context } = await install([first, second], 1);
    const owners = async () => new Set(await moduleSdk.getOwnableValidatorOwners(context));
    const run = async (action) => send(stack, { account, calls: [await action] });
    expect(await owners()).toEqual(new Set([first.address, second.address]));

    await run(moduleSdk.getAddOwnableValidatorOwnerAction({ ...context, owner: third.address }));
    await run(moduleSdk.getSetOwnableValidatorThresholdAction({ threshold: 2 }));
    await run(moduleSdk.getRemoveOwnableValidatorOwnerAction({ ...context, owner: second.address }));
    expect(await owners()).toEqual(new Set([first.address, third.address]));
    expect(await moduleSdk.getOwnableValidatorThreshold(context)).toBe(2);

    const validator = await toOwnableValidator({ owners: [first, third], threshold: 2 });
    expect(await payOneWei(stack, await createFundedAccount(stack, { address: account.address, validator }))).toBe(1n);
  });

  test("find the validator on the account, and its install data is the SDK's", async () => {
    const keys = [randomKey(), randomKey()];
    const { context, module } = await install(keys, 2);
    expect(module.initData).toBe((await toOwnableValidator({ owners: keys, threshold: 2 })).initData);
    expect(await moduleSdk.isModuleInstalled({ ...context, module })).toBe(true);
    // module-sdk leaves each page as it came: a list, then the cursor.
    expect((await moduleSdk.getInstalledModules(context)).flat()).toContain(addresses.ownableValidator);
  });

  test("encode an owner set that the validator checks without an account", async () => {
    const key = randomKey();
    const hash = keccak256("0x01");
    const data = moduleSdk.encodeValidationData({ threshold: 1, owners: [key.address] });
    const isValid = async (signer) =>
      stack.publicClient.readContract({
        address: addresses.ownableValidator,
        abi: ownableValidatorAbi,
        functionName: "validateSignatureWithData",
        args: [hash, await signer.signMessage({ message: { raw: hash } }), data],
      });
    expect(await isValid(key)).toBe(true);
    expect(await isValid(randomKey())).toBe(false);
  });
});
