import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import verifyingPaymaster from "account-abstraction-v07/artifacts/VerifyingPaymaster.json";
import {
  BaseError,
  concat,
  createWalletClient,
  custom,
  encodeAbiParameters,
  encodeErrorResult,
  encodeFunctionData,
  http,
  parseAbi,
  parseAbiParameters,
  parseEther,
  zeroAddress,
  zeroHash,
} from "viem";
import { createBundlerClient, entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  confirm,
  createFundedAccount,
  deployArtifact,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
} from "../../../test/support/accounts.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import {
  decodeRevertReason,
  encodeDisableOwner,
  entryPointCodes,
  getReceiptError,
  MortiseError,
  mortiseActions,
  toMortiseError,
  toOwnableValidator,
  UserOperationError,
} from "../index.js";

let stack: TestStack;
let bundlerClient: TestStack["bundlerClient"];
beforeAll(async () => {
  stack = await startStack();
  bundlerClient = stack.bundlerClient.extend(mortiseActions());
});
afterAll(() => stack?.stop());

const calls = [{ to: randomAddress(), value: 1n }];
// With every limit given, viem skips the estimate and the failure comes from the submission.
const limits = { callGasLimit: 200_000n, verificationGasLimit: 600_000n, preVerificationGas: 100_000n };

const failureOf = (promise) =>
  promise.then(
    () => expect.fail("It did not fail."),
    (error) => error,
  );
const sendFailure = (request) => failureOf(bundlerClient.sendUserOperation({ calls, ...request }));

function expectFailure(error, expected) {
  expect(error).toBeInstanceOf(UserOperationError);
  expect(error, error.message).toMatchObject(expected);
  expect(error.message).toContain(error.nextStep);
}

async function createDeployed(parameters) {
  const account = await createFundedAccount(stack, parameters);
  await payOneWei(stack, account);
  return account;
}

async function transact(request) {
  return stack.publicClient.waitForTransactionReceipt({ hash: await stack.walletClient.writeContract(request) });
}

/** Signs an operation and hands it to the EntryPoint, for failures that the bundler would not let through. */
async function bundle(account, operation) {
  const packed = toPackedUserOperation({ ...operation, signature: await account.signUserOperation(operation) });
  const request = {
    ...account.entryPoint,
    functionName: "handleOps",
    args: [[packed], randomAddress()],
    gas: 2_000_000n,
  };
  await stack.publicClient.simulateContract(request);
  await transact(request);
  const hash = await stack.publicClient.readContract({
    ...account.entryPoint,
    functionName: "getUserOpHash",
    args: [packed],
  });
  return bundlerClient.waitForUserOperationReceipt({ hash });
}

async function createPaymaster(signer = randomKey()) {
  const paymaster = await deployArtifact(stack, verifyingPaymaster, [addresses.entryPoint, signer.address]);
  return { ...paymaster, deposit: () => transact({ ...paymaster, functionName: "deposit", value: parseEther("1") }) };
}

test("API-8: the table has exactly the codes in the sources of both EntryPoints", () => {
  const found = new Set();
  for (const name of ["account-abstraction-v07", "@account-abstraction/contracts"]) {
    const core = join(dirname(createRequire(import.meta.url).resolve(`${name}/package.json`)), "core");
    for (const file of readdirSync(core)) {
      for (const [code] of readFileSync(join(core, file), "utf8").matchAll(/\bAA\d\d\b/g)) found.add(code);
    }
  }
  expect(Object.keys(entryPointCodes)).toEqual([...found].sort());
  for (const [code, { fault, nextStep }] of Object.entries(entryPointCodes)) {
    expect(toMortiseError(new Error(`failed with reason: ${code} text`))).toMatchObject({ code, fault, nextStep });
  }
});

describe.each(entryPointVersions)("API-8: failures from the bundler, on EntryPoint %s", (entryPointVersion) => {
  describe.each([
    ["estimating", {}],
    ["submitting", limits],
  ])("when %s", (_, gas) => {
    test("AA10", async () => {
      const account = await createFundedAccount(stack, { entryPointVersion });
      const factoryArgs = await account.getFactoryArgs();
      await payOneWei(stack, account);
      expectFailure(await sendFailure({ account, ...factoryArgs, ...gas }), { code: "AA10", fault: "sender" });
    });

    test("AA13", async () => {
      const account = await createFundedAccount(stack, { entryPointVersion });
      const { factory } = await account.getFactoryArgs();
      expectFailure(await sendFailure({ account, factory, factoryData: "0xdeadbeef", ...gas }), {
        code: "AA13",
        fault: "factory",
      });
    });

    test("AA14", async () => {
      const [account, other] = [
        await createFundedAccount(stack, { entryPointVersion }),
        await createFundedAccount(stack, { entryPointVersion }),
      ];
      expectFailure(await sendFailure({ account, ...(await other.getFactoryArgs()), ...gas }), { code: "AA14" });
    });

    test("AA21", async () => {
      const account = await createFundedAccount(stack, { entryPointVersion });
      await stack.testClient.setBalance({ address: account.address, value: 1n });
      expectFailure(await sendFailure({ account, ...gas }), { code: "AA21", fault: "account", reason: undefined });
    });

    test("AA23, with our custom error", async () => {
      const validator = await toOwnableValidator({ owner: randomKey() });
      const account = await createFundedAccount(stack, { entryPointVersion, validator });
      expectFailure(await sendFailure({ account, ...gas }), {
        code: "AA23",
        fault: "account",
        reason: { name: "ValidationNotInstalled" },
      });
    });

    test("AA24", async () => {
      const { address } = await createDeployed({ entryPointVersion });
      const account = await createFundedAccount(stack, { entryPointVersion, address });
      expectFailure(await sendFailure({ account, ...gas }), { code: "AA24", fault: "sender" });
    });

    test("AA25", async () => {
      const account = await createDeployed({ entryPointVersion });
      expectFailure(await sendFailure({ account, nonce: 0n, ...gas }), { code: "AA25", fault: "sender" });
    });
  });

  test("a call that reverts in the estimate, with or without its ABI", async () => {
    const account = await createFundedAccount(stack, { entryPointVersion });
    for (const call of [{ data: encodeDisableOwner() }, { abi: mortiseAccountAbi, functionName: "disableOwner" }]) {
      const error = await sendFailure({ account, calls: [{ to: account.address, ...call }] });
      expectFailure(error, { code: "EXECUTION_REVERTED", reason: { name: "NoRootLeft" } });
    }
    const overdraft = await sendFailure({ account, calls: [{ to: randomAddress(), value: parseEther("11") }] });
    expectFailure(overdraft, { code: "EXECUTION_REVERTED", reason: undefined });
  });

  test("a call that reverts on chain is explained from the receipt", async () => {
    const account = await createFundedAccount(stack, { entryPointVersion });
    const hash = await bundlerClient.sendUserOperation({ account, callData: encodeDisableOwner(), ...limits });
    const receipt = await bundlerClient.waitForUserOperationReceipt({ hash });
    expectFailure(getReceiptError({ ...receipt, reason: undefined }), {
      code: "EXECUTION_REVERTED",
      reason: { name: "NoRootLeft" },
    });
    expect(getReceiptError(await confirm(stack, bundlerClient.sendUserOperation({ account, calls })))).toBeUndefined();
  });

  test("a direct `handleOps` is explained as well", async () => {
    const validator = await toOwnableValidator({ owner: randomKey() });
    const account = await createFundedAccount(stack, { entryPointVersion, validator });
    const operation = toPackedUserOperation(await bundlerClient.prepareUserOperation({ account, calls, ...limits }));
    const handleOps = (...args) =>
      failureOf(stack.publicClient.simulateContract({ ...account.entryPoint, functionName: "handleOps", args })).then(
        toMortiseError,
      );
    expectFailure(await handleOps([operation], randomAddress()), {
      code: "AA23",
      reason: { name: "ValidationNotInstalled" },
    });
    expectFailure(await handleOps([], zeroAddress), { code: "AA90", fault: "bundler" });
  });
});

describe("API-8: a paymaster's failures", () => {
  const paymasterLimits = { ...limits, paymasterVerificationGasLimit: 100_000n, paymasterPostOpGasLimit: 0n };
  const validity = (until) => encodeAbiParameters(parseAbiParameters("uint48, uint48"), [until, 0]);

  test("AA30, AA31, AA33 with its reason, and AA34", async () => {
    const account = await createFundedAccount(stack);
    const { address, deposit } = await createPaymaster();
    const sponsoredBy = (paymaster, signature = "0x") =>
      sendFailure({ account, paymaster, paymasterData: concat([validity(0), signature]), ...paymasterLimits });

    expectFailure(await sponsoredBy(randomAddress()), { code: "AA30", fault: "paymaster" });
    expectFailure(await sponsoredBy(address), { code: "AA31", fault: "paymaster" });
    await deposit();
    expectFailure(await sponsoredBy(address), {
      code: "AA33",
      reason: { message: "VerifyingPaymaster: invalid signature length in paymasterAndData" },
    });
    expectFailure(await sponsoredBy(address, await randomKey().sign({ hash: zeroHash })), { code: "AA34" });
  });

  test("an expired sponsorship, from the bundler and as AA32 from the EntryPoint", async () => {
    const [account, signer] = [await createFundedAccount(stack), randomKey()];
    const paymaster = await createPaymaster(signer);
    await paymaster.deposit();
    const operation = await bundlerClient.prepareUserOperation({
      account,
      calls,
      paymaster: paymaster.address,
      ...paymasterLimits,
    });
    const args = [toPackedUserOperation(operation), 1, 0];
    const raw = await stack.publicClient.readContract({ ...paymaster, functionName: "getHash", args });
    const paymasterData = concat([validity(1), await signer.signMessage({ message: { raw } })]);
    const expired = { ...operation, paymasterData, signature: undefined };
    expectFailure(await sendFailure({ ...expired, account }), { code: "OUT_OF_TIME_RANGE" });
    expectFailure(toMortiseError(await failureOf(bundle(account, expired))), { code: "AA32", fault: "paymaster" });
  });

  test("a `postOp` that reverts is told apart from the account's calls", async () => {
    const paymaster = randomAddress();
    const bytecode = concat([
      "0x5f3560e01c637c627b2114601b57", // if (selector == postOp) jump
      "0x60405f526001604052", // context = one byte, validationData = 0
      "0x60805ff3", // return
      "0x5b63deadbeef5f526004601cfd", // revert with 0xdeadbeef
    ]);
    await stack.testClient.setCode({ address: paymaster, bytecode });
    const account = await createFundedAccount(stack);
    await transact({ ...account.entryPoint, functionName: "depositTo", args: [paymaster], value: parseEther("1") });

    const request = { account, calls, paymaster, ...paymasterLimits, paymasterPostOpGasLimit: 50_000n };
    const expected = { code: "POST_OP_REVERTED", fault: "paymaster", reason: { data: "0xdeadbeef" } };
    const estimate = { account, calls, paymaster, paymasterPostOpGasLimit: 50_000n };
    expectFailure(await failureOf(bundlerClient.estimateUserOperationGas(estimate)), expected);
    const receipt = await bundle(account, await bundlerClient.prepareUserOperation(request));
    expectFailure(getReceiptError(receipt), expected);
  });
});

describe("other failures", () => {
  test("a revert string that looks like an EntryPoint code is still the call's own", async () => {
    const account = await createFundedAccount(stack);
    const call = {
      to: addresses.entryPointV08,
      data: encodeFunctionData({ abi: entryPoint07Abi, functionName: "handleOps", args: [[], zeroAddress] }),
    };
    const error = await sendFailure({ account, calls: [call] });
    expectFailure(error, {
      code: "EXECUTION_REVERTED",
      reason: { name: "Error", message: "AA90 invalid beneficiary" },
    });
  });

  test("the bundler's own refusal keeps its words", async () => {
    const error = await sendFailure({ account: await createFundedAccount(stack), entryPointAddress: randomAddress() });
    expectFailure(error, { code: "REQUEST_REJECTED", details: expect.stringContaining("not supported") });
  });

  test("limits too tight to validate give AA26, and just enough to validate give PREFUND_TOO_LOW", async () => {
    const account = await createDeployed();
    const gas = {
      callGasLimit: 0n,
      preVerificationGas: 0n,
      verificationGasLimit: 0n,
      maxFeePerGas: 1n,
      maxPriorityFeePerGas: 1n,
    };
    const operation = await bundlerClient.prepareUserOperation({ account, calls, ...gas });
    const codes = [];
    for (let limit = 20_000n; limit < 100_000n && !codes.includes("PREFUND_TOO_LOW"); limit += 200n) {
      const error = await bundle(account, { ...operation, verificationGasLimit: limit }).then(
        getReceiptError,
        toMortiseError,
      );
      codes.push(error?.code);
    }
    expect(codes.slice(-2)).toEqual(["AA26", "PREFUND_TOO_LOW"]);
  });

  test("a receipt that never comes", async () => {
    const error = await failureOf(bundlerClient.waitForUserOperationReceipt({ hash: zeroHash, retryCount: 1 }));
    expectFailure(error, { code: "RECEIPT_TIMEOUT" });
  });

  test("a URL that is no bundler", async () => {
    const transport = http(stack.bundlerUrl, {
      fetchFn: async () => new Response("Bad gateway", { status: 502 }),
      retryCount: 0,
    });
    const client = createBundlerClient({ client: stack.publicClient, transport }).extend(mortiseActions());
    const error = await failureOf(
      client.estimateUserOperationGas({ account: await createFundedAccount(stack), calls }),
    );
    expectFailure(error, { code: "UNREACHABLE" });
  });

  // The answers of Alto's safe mode, which cannot run on anvil.
  test.each([
    ["Invalid UserOp signature", "AA24"],
    ["Invalid UserOp paymasterData", "AA34"],
  ])("-32507 with only the words %s is %s", async (message, code) => {
    const transport = http(stack.bundlerUrl, {
      fetchFn: async () => Response.json({ jsonrpc: "2.0", id: 1, error: { code: -32507, message } }),
    });
    const error = await failureOf(createBundlerClient({ transport }).request({ method: "eth_sendUserOperation" }));
    expectFailure(toMortiseError(error), { code });
  });

  test("a user who declines", async () => {
    const transport = custom({ request: () => Promise.reject({ code: 4001, message: "User denied" }) });
    const account = await createFundedAccount(stack, {
      owner: createWalletClient({ account: randomAddress(), transport }),
    });
    expectFailure(await sendFailure({ account }), { code: "USER_REJECTED" });
  });

  test("every error shares the base class, keeps its cause, and is converted once", async () => {
    const account = await createFundedAccount(stack);
    const original = await failureOf(stack.bundlerClient.sendUserOperation({ account, calls, ...limits, nonce: 99n }));
    const error = toMortiseError(original);
    expect(error).toBeInstanceOf(MortiseError);
    expect(error).toBeInstanceOf(BaseError);
    expect(error.cause).toBe(original);
    expect(toMortiseError(error)).toBe(error);
    expect(await sendFailure({ account, calls: [{ to: "0x1" }] })).toMatchObject({ code: "INVALID_ARGUMENT" });
    expect(toMortiseError("boom")).toMatchObject({ code: "UNKNOWN", details: "boom" });
  });
});

describe("decodeRevertReason", () => {
  const abi = parseAbi(["error Error(string)", "error Panic(uint256)", "error TooMany(uint256 limit, uint256[] ids)"]);
  const encode = (errorName, ...args) => encodeErrorResult({ abi, errorName, args });

  test("reads strings, panics and the caller's own errors", () => {
    expect(decodeRevertReason(encode("Error", "no"))).toMatchObject({ name: "Error", message: "no" });
    expect(decodeRevertReason(encode("Panic", 0x12n))).toMatchObject({
      name: "Panic",
      message: "Panic: division by zero",
    });
    expect(decodeRevertReason(encode("TooMany", 1n, [2n]), { abi })).toMatchObject({
      args: [1n, [2n]],
      message: 'TooMany(1, ["2"])',
    });
  });

  test("keeps what it cannot read", () => {
    const data = encode("TooMany", 1n, []);
    expect(decodeRevertReason(data)).toEqual({ data, message: `unknown error ${data.slice(0, 10)}` });
    expect(decodeRevertReason("0x01")).toEqual({ data: "0x01", message: "unknown error 0x01" });
    expect(decodeRevertReason("0x")).toBeUndefined();
  });
});
