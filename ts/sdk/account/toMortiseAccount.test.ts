import {
  createPublicClient,
  createWalletClient,
  encodeFunctionData,
  hexToBigInt,
  http,
  numberToHex,
  padHex,
  parseSignature,
  serializeSignature,
  size,
  zeroAddress,
} from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { toAccount } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  callSelf,
  confirm,
  createFundedAccount,
  createJsonRpcWallet,
  deployArtifact,
  entryPointVersions,
  fund,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { startChain, startStack, type TestStack } from "../../../test/support/stack.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { StakedFactory__factory } from "../../bindings/index.js";
import {
  decodeCalls,
  encodeCalls,
  encodeInstallModule,
  encodeSetRoot,
  encodeTransferOwnership,
  MortiseError,
  toMortiseAccount,
  toOwnableValidator,
} from "../index.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

async function deployStakedFactory(entryPointVersion) {
  const factory = entryPointVersion === "0.7" ? addresses.factory : addresses.factoryV08;
  const { abi, bytecode } = StakedFactory__factory;
  return (await deployArtifact(stack, { abi, bytecode }, [factory, randomAddress()])).address;
}

describe.each(entryPointVersions)("through the bundler, on EntryPoint %s", (entryPointVersion) => {
  const create = (parameters = {}) => createFundedAccount(stack, { entryPointVersion, ...parameters });

  async function createDeployed(parameters = {}) {
    const account = await create(parameters);
    await payOneWei(stack, account);
    return account;
  }

  test("the first operation deploys the account, and the second sends a batch", async () => {
    const account = await create();
    expect(await account.isDeployed()).toBe(false);
    expect(await payOneWei(stack, account)).toBe(1n);
    expect(await account.getFactoryArgs()).toEqual({ factory: undefined, factoryData: undefined });

    const calls = [2n, 3n].map((value) => ({ to: randomAddress(), value }));
    const { userOpHash } = await send(stack, { account, calls });
    for (const { to, value } of calls) expect(await stack.publicClient.getBalance({ address: to })).toBe(value);

    const { userOperation } = await stack.bundlerClient.getUserOperation({ hash: userOpHash });
    expect(userOperation.nonce).toBe(1n);
    expect(size(userOperation.signature)).toBe(64);
  });

  // A stub that made the account ask the signer as a contract would warm its address, and the estimate would run short.
  test("a payment to the signing key itself gets as much gas as one to anybody else", async () => {
    const [owner, validatorOwner] = [randomKey(), randomKey()];
    const validator = await toOwnableValidator({ owner: validatorOwner });
    const byOwner = await create({ owner });
    await callSelf(stack, byOwner, encodeInstallModule(validator));
    const byValidator = await create({ address: byOwner.address, validator });

    for (const [account, { address }] of [
      [byOwner, owner],
      [byValidator, validatorOwner],
    ]) {
      const gasToPay = async (to) =>
        (await stack.bundlerClient.estimateUserOperationGas({ account, calls: [{ to, value: 1n }] })).callGasLimit;
      expect(await gasToPay(address)).toBe(await gasToPay(randomAddress()));
      await send(stack, { account, calls: [{ to: address, value: 1n }] });
      expect(await stack.publicClient.getBalance({ address })).toBe(1n);
    }
  });

  test("no client needs a chain", async () => {
    const client = createPublicClient({ transport: http(stack.rpcUrl) });
    const bundlerClient = createBundlerClient({ client, transport: http(stack.bundlerUrl) });
    const account = await create({ client });
    const receipt = await confirm(
      stack,
      bundlerClient.sendUserOperation({ account, calls: [{ to: randomAddress() }] }),
    );
    expect(receipt.sender).toBe(account.address);
  });

  test("a wallet client signs, with a local account, a JSON-RPC account or only a connection", async () => {
    const transport = http(stack.rpcUrl);
    const owners = [
      createWalletClient({ account: randomKey(), transport }),
      await createJsonRpcWallet(stack, 1),
      createWalletClient({ transport }),
    ];
    for (const owner of owners) expect(await payOneWei(stack, await create({ owner }))).toBe(1n);
  });

  test("a key service's high-s signature is accepted", async () => {
    const key = randomKey();
    const curveOrder = 0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141n;
    const flip = (signature) => {
      const { r, s, yParity } = parseSignature(signature);
      return serializeSignature({ r, s: numberToHex(curveOrder - hexToBigInt(s)), yParity: 1 - yParity });
    };
    const owner = toAccount({
      ...key,
      signMessage: (message) => key.signMessage(message).then(flip),
      signTypedData: (typedData) => key.signTypedData(typedData).then(flip),
    });
    expect(await payOneWei(stack, await create({ owner }))).toBe(1n);
  });

  test("another smart account can be the owner, once it is deployed", async () => {
    const owner = await create();
    const account = await create({ owner });
    await expect(payOneWei(stack, account)).rejects.toMatchObject({ code: "NOT_DEPLOYED", address: owner.address });
    await payOneWei(stack, owner);
    expect(await payOneWei(stack, account)).toBe(1n);
  });

  test("an owner that offers only viem's stub for operations still gets enough gas", async () => {
    const owner = { ...(await createDeployed()), getStubMessageSignature: undefined };
    expect(await payOneWei(stack, await create({ owner }))).toBe(1n);
  });

  test("an EOA that has delegated can be the owner", async () => {
    const owner = randomKey();
    await createDeployed({ owner, eip7702: true });
    expect(await payOneWei(stack, await create({ owner }))).toBe(1n);
  });

  test("operations on two lanes are prepared side by side and both land", async () => {
    const account = await createDeployed();
    const nonces = [await account.getNonce({ key: 1n }), await account.getNonce({ key: 0xffffffffn })];
    const receipts = await Promise.all(
      nonces.map((nonce) => send(stack, { account, nonce, calls: [{ to: randomAddress() }] })),
    );
    expect(receipts.map(({ nonce }) => BigInt(nonce))).toEqual([1n << 64n, 0xffffffffn << 64n]);
    expect(await account.getNonce()).toBe(1n);
  });

  test("`address` reaches an account whose owner was replaced", async () => {
    const before = await create();
    const owner = randomKey();
    await callSelf(stack, before, encodeTransferOwnership(owner.address));
    expect(await payOneWei(stack, await create({ owner, address: before.address }))).toBe(1n);
    await expect(payOneWei(stack, before)).rejects.toThrow("AA24");
  });

  test("a validator with one owner signs once it is installed", async () => {
    const validator = await toOwnableValidator({ owner: randomKey() });
    const byOwner = await create();
    await callSelf(stack, byOwner, encodeInstallModule(validator));
    const account = await create({ owner: undefined, address: byOwner.address, validator });
    expect(await payOneWei(stack, account)).toBe(1n);
    expect(await account.getNonce()).toBe((hexToBigInt(validator.address) << 96n) + 1n);
  });

  test("two of three owners create an account with no built-in owner, with or without a staked factory", async () => {
    const validator = await toOwnableValidator({ owners: [randomAddress(), randomKey(), randomKey()], threshold: 2 });
    const parameters = {
      owner: undefined,
      validator,
      setupCalls: [encodeInstallModule(validator), encodeSetRoot(validator)],
    };
    expect(await payOneWei(stack, await create(parameters))).toBe(1n);

    const stakedFactory = await deployStakedFactory(entryPointVersion);
    const account = await create({ ...parameters, salt: 1n, stakedFactory });
    expect(account.address).toBe((await create({ ...parameters, salt: 1n })).address);
    expect(await account.getFactoryArgs()).toMatchObject({ factory: stakedFactory });
    expect(await payOneWei(stack, account)).toBe(1n);
  });

  test("contracts sign for a validator, alone and among other owners", async () => {
    const [first, second] = [await createDeployed(), await createDeployed()];
    for (const owners of [[first], [first, randomKey(), second]]) {
      const validator = await toOwnableValidator({ owners, threshold: owners.length });
      const account = await create({ validator, setupCalls: [encodeInstallModule(validator)] });
      expect(await payOneWei(stack, account)).toBe(1n);
    }
  });

  test("gas estimated with stubs is enough for 32 signers", async () => {
    const validator = await toOwnableValidator({ owners: Array.from({ length: 32 }, randomKey), threshold: 32 });
    const byOwner = await create();
    await callSelf(stack, byOwner, encodeInstallModule(validator));
    expect(await payOneWei(stack, await create({ address: byOwner.address, validator }))).toBe(1n);
  });
});

describe("stubs", () => {
  test.each(entryPointVersions)(
    "are as long as a contract owner's signature on EntryPoint %s",
    async (entryPointVersion) => {
      const owner = await createFundedAccount(stack);
      await payOneWei(stack, owner);
      const account = await createFundedAccount(stack, { owner, entryPointVersion });
      const operation = await stack.bundlerClient.prepareUserOperation({ account, calls: [{ to: randomAddress() }] });
      expect(size(operation.signature)).toBe(size(await account.signUserOperation(operation)));
    },
  );

  test("let an owner that is only an address estimate, but not send", async () => {
    const account = await createFundedAccount(stack, { owner: randomAddress() });
    const gas = await stack.bundlerClient.estimateUserOperationGas({ account, calls: [{ to: randomAddress() }] });
    expect(gas.verificationGasLimit).toBeGreaterThan(0n);
    await expect(payOneWei(stack, account)).rejects.toMatchObject({ code: "CANNOT_SIGN" });
  });
});

describe("the address", () => {
  test("depends on the owner, the salt, the EntryPoint and the setup calls", async () => {
    const base = { client: stack.publicClient, owner: randomKey() };
    const setupCalls = [encodeInstallModule(await toOwnableValidator({ owner: randomKey() }))];
    const variants = [{}, { owner: randomKey() }, { salt: 1n }, { entryPointVersion: "0.8" }, { setupCalls }];
    const accounts = await Promise.all(variants.map((variant) => toMortiseAccount({ ...base, ...variant })));
    expect(new Set(accounts.map(({ address }) => address)).size).toBe(variants.length);
  });

  test("may be given before deployment, if the other arguments lead to it", async () => {
    const parameters = { client: stack.publicClient, owner: randomKey(), salt: 7n };
    const { address } = await toMortiseAccount(parameters);
    await fund(stack, address);
    await expect(toMortiseAccount({ ...parameters, address, salt: 8n })).rejects.toMatchObject({
      code: "NOT_DEPLOYED",
      address,
    });
    expect(await payOneWei(stack, await toMortiseAccount({ ...parameters, address }))).toBe(1n);
  });
});

describe("getNonce", () => {
  test("takes a lane or the validation's own full key, and refuses any other", async () => {
    const validator = await toOwnableValidator({ owner: randomKey() });
    const [byOwner, byValidator] = [await createFundedAccount(stack), await createFundedAccount(stack, { validator })];
    const key = (hexToBigInt(validator.address) << 32n) + 5n;
    expect(await byValidator.getNonce({ key: 5n })).toBe(key << 64n);
    expect(await byValidator.getNonce({ key })).toBe(key << 64n);
    await expect(byOwner.getNonce({ key })).rejects.toThrow("signs through the built-in owner");
    await expect(byValidator.getNonce({ key: 1n << 32n })).rejects.toThrow("`key` selects the validator 0x");
    await expect(byOwner.getNonce({ key: -1n })).rejects.toThrow("`key` must be a bigint from 0");
  });

  test("an operation for another validation or sender is not signed", async () => {
    const account = await createFundedAccount(stack);
    const operation = await stack.bundlerClient.prepareUserOperation({ account, calls: [] });
    await expect(account.signUserOperation({ ...operation, nonce: 1n << 96n })).rejects.toMatchObject({
      argument: "nonce",
    });
    await expect(account.signUserOperation({ ...operation, sender: randomAddress() })).rejects.toMatchObject({
      argument: "sender",
    });
  });
});

describe("calls", () => {
  const account = randomAddress();
  const transfer = { to: randomAddress(), value: 1n, data: "0x" };
  const call = { to: randomAddress(), value: 0n, data: "0xdeadbeef" };

  test.each([
    [[transfer], "00"],
    [[call], "00"],
    [[transfer, call], "01"],
    [[], "01"],
  ])("survive encoding and decoding (%#)", (calls, callType) => {
    const callData = encodeCalls(calls);
    expect(callData.slice(10, 74)).toBe(callType.padEnd(64, "0"));
    expect(decodeCalls(callData, account)).toEqual(calls);
  });

  test("address zero in a batch decodes as the account", () => {
    expect(decodeCalls(encodeCalls([call, { to: zeroAddress }]), account)[1].to).toBe(account);
  });

  test("delegate mode, try mode, short data and other functions are not passed off as plain calls", () => {
    const execute = (mode, data) =>
      encodeFunctionData({
        abi: mortiseAccountAbi,
        functionName: "execute",
        args: [padHex(mode, { dir: "right" }), data],
      });
    const single = padHex(call.to, { dir: "right", size: 60 });
    for (const callData of [
      execute("0xff", single),
      execute("0x0001", single),
      execute("0x00", call.to),
      encodeTransferOwnership(call.to),
      "0x",
    ]) {
      expect(() => decodeCalls(callData, account)).toThrow("`callData` is not an `execute`");
    }
  });

  test.each([
    [{ to: "0x1234" }, "calls[1].to"],
    [{ ...call, to: zeroAddress }, "calls[1].to"],
    [{ ...call, value: 1 }, "calls[1].value"],
    [{ ...call, data: "0x123" }, "calls[1].data"],
  ])("a malformed call is named (%#)", (malformed, argument) => {
    expect(() => encodeCalls([call, malformed])).toThrow(`\`${argument}\` must be`);
  });
});

describe("bad input", () => {
  test.each([
    ["client", { client: undefined }],
    ["owner", { owner: undefined }],
    ["owner", { owner: zeroAddress }],
    ["owner", { owner: { type: "json-rpc", address: randomAddress() } }],
    ["salt", { salt: 1 }],
    ["salt", { salt: 1n << 256n }],
    ["entryPointVersion", { entryPointVersion: "0.6" }],
    ["address", { address: "0x12" }],
    ["address", { address: addresses.ownableValidator }],
    ["entryPointVersion", { address: addresses.accountV08 }],
    ["validator", { validator: addresses.ownableValidator }],
    ["setupCalls[0]", { setupCalls: [{ to: zeroAddress }] }],
    ["stakedFactory", { stakedFactory: true }],
    ["stakedFactory", { stakedFactory: addresses.factory }],
    ["owner", { owner: addresses.entryPoint }],
    ["salt", { eip7702: true, salt: 1n }],
    ["address", { eip7702: true, address: randomAddress() }],
  ])("toMortiseAccount names `%s` (%#)", async (argument, parameters) => {
    const error = await toMortiseAccount({ client: stack.publicClient, owner: randomKey(), ...parameters }).catch(
      (e) => e,
    );
    expect(error).toBeInstanceOf(MortiseError);
    expect(error).toMatchObject({ code: "INVALID_ARGUMENT", argument });
  });

  const key = randomKey();
  test.each([
    ["owners", { owners: [], threshold: 1 }],
    ["owners", { owners: Array.from({ length: 33 }, randomAddress), threshold: 1 }],
    ["owners", { owners: [key, key.address.toLowerCase()], threshold: 1 }],
    ["owners[1]", { owners: [key, zeroAddress], threshold: 1 }],
    ["threshold", { owners: [key] }],
    ["threshold", { owners: [key], threshold: 0 }],
    ["threshold", { owners: [key], threshold: 2 }],
    ["owner", { owner: key, owners: [key] }],
  ])("toOwnableValidator names `%s` (%#)", async (argument, parameters) => {
    await expect(toOwnableValidator(parameters)).rejects.toMatchObject({ code: "INVALID_ARGUMENT", argument });
  });

  test("a staked factory for the other EntryPoint", async () => {
    await expect(createFundedAccount(stack, { stakedFactory: await deployStakedFactory("0.8") })).rejects.toThrow(
      "for EntryPoint 0.7",
    );
  });

  test("setup calls that would revert give no address to fund", async () => {
    const validator = await toOwnableValidator({ owner: key });
    const parameters = { client: stack.publicClient, validator, setupCalls: [encodeInstallModule(validator)] };
    await expect(toMortiseAccount(parameters)).rejects.toThrow(
      "`setupCalls` would make the creation revert: NoRootLeft()",
    );
  });

  test("too few keys for the threshold", async () => {
    const validator = await toOwnableValidator({ owners: [randomAddress(), key], threshold: 2 });
    const account = await createFundedAccount(stack, { validator });
    await expect(account.signMessage({ message: "hi" })).rejects.toThrow("needs 2 signature(s), but 1 of its owners");
  });

  test("a chain without our contracts", async () => {
    const bare = await startChain({ deploy: "nothing" });
    try {
      for (const [eip7702, address] of [
        [false, addresses.factory],
        [true, addresses.account],
      ]) {
        const error = await toMortiseAccount({ client: bare.publicClient, owner: key, eip7702 }).catch((e) => e);
        expect(error).toMatchObject({ code: "NOT_DEPLOYED", address });
        expect(error.message).toContain("mortise deploy");
      }
    } finally {
      await bare.stop();
    }
  });
});
