import { type Address, encodeFunctionData, erc20Abi, parseEther, toFunctionSelector } from "viem";
import { entryPoint07Abi, toPackedUserOperation } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { stakedFactoryAbi } from "../../ts/bindings/abis.js";
import { addresses } from "../../ts/bindings/addresses.js";
import { StakedFactory__factory } from "../../ts/bindings/typechain/index.js";
import { encodeInstallModule } from "../../ts/sdk/index.js";
import { getSessionState, grantPermissions, toSessionAccount } from "../../ts/sdk/sessions/index.js";
import {
  createFundedAccount,
  deployArtifact,
  entryPointVersions,
  randomAddress,
  randomKey,
} from "../support/accounts.js";
import { createPasskey } from "../support/passkeys.js";
import { startChain, type TestChain } from "../support/stack.js";
import { findValidationViolations } from "./findValidationViolations.js";
import { minimumUnstakeDelay } from "./getParties.js";
import { signOperation } from "./signOperation.js";

// Neither has code, so a rule that so much as looked at its target would break OP-041.
const [token, target] = [randomAddress(), randomAddress()];
const selector = toFunctionSelector("ping()");
const period = { amount: parseEther("1"), seconds: 86_400 };

const tokenCall = {
  to: token,
  data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [target, 1n] }),
};
const nativeCall = { to: target, value: 1n };
const contractCall = { to: target, data: selector };

const everyRule = {
  rule: "every rule and periods, in a batch",
  permissions: [
    { type: "erc20-token-transfer", data: { address: token, period } },
    { type: "native-token-transfer", data: { period } },
    { type: "functions-on-all-contracts", data: { functions: [selector] } },
    { type: "gas-limit", data: { period } },
  ],
  calls: [tokenCall, nativeCall, contractCall],
};
const grants = [
  {
    rule: "a token rule",
    permissions: [{ type: "erc20-token-transfer", data: { address: token, allowance: 5n } }],
    calls: [tokenCall],
  },
  {
    rule: "a native rule",
    permissions: [{ type: "native-token-transfer", data: { allowance: 5n } }],
    calls: [nativeCall],
  },
  {
    rule: "a contract rule",
    permissions: [{ type: "functions-on-contract", data: { address: target, functions: [selector] } }],
    calls: [contractCall],
  },
  everyRule,
];

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

async function transact(request) {
  const hash = await chain.walletClient.sendTransaction({ ...request, gas: 3_000_000n });
  expect((await chain.publicClient.waitForTransactionReceipt({ hash })).status).toBe("success");
}

async function deploy(account) {
  const { factory, factoryData } = await account.getFactoryArgs();
  await transact({ to: factory, data: factoryData });
  return account;
}

/** The violations in a new session's first operation, and in the one after that has landed. */
async function checkSession(granter, { permissions, calls }) {
  const client = chain.publicClient;
  const entryPoint = granter.entryPoint.address;
  const key = randomKey();
  const session = await grantPermissions(granter, { key, permissions, expirySec: 4_000_000_000 });
  const account = await toSessionAccount({ client, session, key });
  const nextOperation = async () => signOperation(account, { callData: await account.encodeCalls(calls) });

  const userOperation = await nextOperation();
  const first = await findValidationViolations({ client, entryPoint, userOperation });
  const args = [[toPackedUserOperation(userOperation)], randomAddress()];
  await transact({
    to: entryPoint,
    data: encodeFunctionData({ abi: entryPoint07Abi, functionName: "handleOps", args }),
  });
  expect((await getSessionState(client, session)).status).toBe("active");

  return { first, later: await findValidationViolations({ client, entryPoint, userOperation: await nextOperation() }) };
}

describe.each(entryPointVersions)("a session on EntryPoint %s", (entryPointVersion) => {
  const none = { first: [], later: [] };
  const createAccount = (parameters = {}) => createFundedAccount(chain, { entryPointVersion, ...parameters });
  let stakedFactory: Address;

  beforeAll(async () => {
    const sharedFactory = entryPointVersion === "0.7" ? addresses.factory : addresses.factoryV08;
    const args = [sharedFactory, chain.walletClient.account.address];
    stakedFactory = (await deployArtifact(chain, StakedFactory__factory, args)).address;
    const data = encodeFunctionData({ abi: stakedFactoryAbi, functionName: "addStake", args: [minimumUnstakeDelay] });
    await transact({ to: stakedFactory, data, value: parseEther("1") });
  });

  describe.each(grants)("with $rule breaks no rule", (grant) => {
    test("where the validator is absent", async () => {
      expect(await checkSession(await deploy(await createAccount()), grant)).toEqual(none);
    });

    test("where the validator is present", async () => {
      const setupCalls = [encodeInstallModule({ type: "validator", address: addresses.sessionKeyValidator })];
      expect(await checkSession(await deploy(await createAccount({ setupCalls })), grant)).toEqual(none);
    });

    test("deploying through a staked StakedFactory", async () => {
      expect(await checkSession(await createAccount({ stakedFactory }), grant)).toEqual(none);
    });
  });

  test("granted by a passkey breaks no rule, as the account's first session or its second", async () => {
    const account = await createAccount({ owner: createPasskey(), stakedFactory });
    expect(await checkSession(account, everyRule)).toEqual(none);
    expect(await checkSession(account, everyRule)).toEqual(none);
  });

  test("breaks STO-022 alone, and only at first, deploying through the shared factory", async () => {
    const { first, later } = await checkSession(await createAccount(), everyRule);
    expect(new Set(first.map(({ rule, contract }) => `${rule} in ${contract}`))).toEqual(
      new Set([`STO-022 in ${addresses.sessionKeyValidator}`]),
    );
    expect(later).toEqual([]);
  });
});
