import { encodeFunctionData, erc20Abi, parseEther, parseEventLogs, zeroAddress } from "viem";
import { entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findValidationViolations } from "../../../test/erc7562/findValidationViolations.js";
import { signOperation } from "../../../test/erc7562/signOperation.js";
import {
  createFundedAccount,
  deployArtifact,
  entryPointVersions,
  randomAddress,
  randomKey,
} from "../../../test/support/accounts.js";
import { forgeArtifact } from "../../../test/support/forgeArtifact.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { allowlistAbi, nativeTokenLimitAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import {
  encodeInstallValidation,
  signDeferredInstall,
  toOwnableValidator,
  toSingleSignerValidation,
} from "../index.js";
import { toAllowlistHooks, toNativeTokenLimitHooks, toPaymasterGuardHooks, toTimeRangeHooks } from "./index.js";

const entityId = 4;
const limit = parseEther("1");

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

async function write(request) {
  return chain.publicClient.waitForTransactionReceipt({ hash: await chain.walletClient.writeContract(request) });
}

function deploy(file, name, args = []) {
  return deployArtifact(chain, forgeArtifact(file, name), args);
}

/** Whether the operation's calls succeeded. It throws if the EntryPoint refuses the operation. */
async function handle(account, userOperation) {
  const { request } = await chain.publicClient.simulateContract({
    account: chain.walletClient.account,
    address: account.entryPoint.address,
    abi: entryPoint07Abi,
    functionName: "handleOps",
    args: [[toPackedUserOperation(userOperation)], randomAddress()],
    gas: 10_000_000n,
  });
  const { logs } = await write(request);
  return parseEventLogs({ abi: entryPoint07Abi, eventName: "UserOperationEvent", logs })[0].args.success;
}

const remaining = (abi, address, ...args) =>
  chain.publicClient.readContract({ abi, address, functionName: "getRemaining", args });

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  test.each([
    ["an ERC-6900 validation", false, () => toSingleSignerValidation({ owner: randomKey(), entityId: 3 })],
    ["an ERC-7579 validator", false, () => toOwnableValidator({ owner: randomKey() })],
    ["a deferred install", true, () => toSingleSignerValidation({ owner: randomKey(), entityId: 3 })],
  ])("all four confine %s within ERC-7562", async (_, isDeferred, createValidator) => {
    const [token, { address: paymaster }] = [
      await deploy("Tokens.sol", "QuirkyToken", [0]),
      await deploy("PermissionTest.sol", "OpenPaymaster"),
    ];
    const [owner, payee, validator] = [randomKey(), randomAddress(), await createValidator()];
    const now = Number((await chain.publicClient.getBlock()).timestamp);
    const period = { limit: 100n, seconds: 3600, start: now };
    const hooks = [
      ...toAllowlistHooks({
        entityId,
        targets: [{ address: payee, selectors: "any" }],
        tokens: [{ address: token.address, limit: 150n, period }],
      }),
      ...toNativeTokenLimitHooks({ entityId, limit, sponsors: [paymaster] }),
      ...toPaymasterGuardHooks({ entityId, paymaster }),
      ...toTimeRangeHooks({ entityId, validAfter: now - 1, validUntil: now + 7200 }),
    ];
    const install = { ...validator, isGlobal: true, hooks };
    const parameters = { owner, entryPointVersion, setupCalls: isDeferred ? [] : [encodeInstallValidation(install)] };
    const byOwner = await createFundedAccount(chain, parameters);
    await handle(byOwner, await signOperation(byOwner, { verificationGasLimit: 4_000_000n }));
    const deferredInstall = isDeferred ? await signDeferredInstall(byOwner, install) : undefined;
    const account = await createFundedAccount(chain, { ...parameters, validator, deferredInstall });
    const entryPoint = account.entryPoint.address;
    await write({ ...token, functionName: "mint", args: [account.address, 1000n] });
    await write({
      address: entryPoint,
      abi: entryPoint07Abi,
      functionName: "depositTo",
      args: [paymaster],
      value: limit,
    });

    const transfer = (amount) => ({
      to: token.address,
      data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [payee, amount] }),
    });
    const sign = async (calls, fields = { paymaster }) =>
      signOperation(account, {
        callData: await account.encodeCalls(calls),
        callGasLimit: 1_000_000n,
        verificationGasLimit: 4_000_000n,
        ...fields,
      });
    const run = async (calls, fields) => handle(account, await sign(calls, fields));

    const userOperation = await sign([transfer(60n), { to: payee, value: 5n }]);
    expect(await findValidationViolations({ client: chain.publicClient, entryPoint, userOperation })).toEqual([]);
    expect(await handle(account, userOperation)).toBe(true);
    expect(await remaining(allowlistAbi, addresses.allowlist, account.address, entityId, token.address)).toBe(40n);
    expect(await remaining(nativeTokenLimitAbi, addresses.nativeTokenLimit, account.address, entityId)).toBe(
      limit - 5n,
    );

    expect(await run([transfer(41n)])).toBe(false);
    await expect(run([{ to: randomAddress(), value: 1n }])).rejects.toThrow("AA23");
    await expect(run([{ to: payee, value: limit }])).rejects.toThrow("AA24");
    await expect(run([transfer(1n)], {})).rejects.toThrow("AA23");

    await chain.testClient.increaseTime({ seconds: 3600 });
    expect(await run([transfer(90n)])).toBe(true);
    expect(await chain.publicClient.readContract({ ...token, functionName: "balanceOf", args: [payee] })).toBe(150n);
    await chain.testClient.increaseTime({ seconds: 3601 });
    await chain.testClient.mine({ blocks: 1 });
    await expect(run([{ to: payee, value: 1n }])).rejects.toThrow("AA22");
  });
});

test("an allowlist without tokens needs no execution hook", () => {
  expect(toAllowlistHooks({ entityId, selectors: ["0x12345678"] })).toMatchObject([{ isForValidation: true }]);
});

const address = randomAddress();
const token = { address, limit: 1n };

test.each([
  ["entityId", toAllowlistHooks, { entityId: undefined }],
  ["targets[0].selectors", toAllowlistHooks, { targets: [{ address, selectors: [] }] }],
  ["selectors[0]", toAllowlistHooks, { selectors: ["0x12"] }],
  ["tokens[1].address", toAllowlistHooks, { tokens: [token, token] }],
  ["tokens[0].limit", toAllowlistHooks, { tokens: [{ address, limit: 2n ** 112n }] }],
  ["tokens[0].period", toAllowlistHooks, { tokens: [{ ...token, period: { limit: 1n, seconds: 0 } }] }],
  ["limit", toNativeTokenLimitHooks, { limit: -1n }],
  ["sponsors[0]", toNativeTokenLimitHooks, { limit, sponsors: [zeroAddress] }],
  ["paymaster", toPaymasterGuardHooks, { paymaster: zeroAddress }],
  ["validUntil", toTimeRangeHooks, {}],
  ["validUntil", toTimeRangeHooks, { validAfter: 5, validUntil: 5 }],
  ["milliseconds", toTimeRangeHooks, { validUntil: 1_800_000_000_000 }],
])("bad input is refused, naming %s", (named, toHooks, parameters) => {
  expect(() => toHooks({ entityId, ...parameters })).toThrow(named);
});
