import { encodeFunctionData, parseEther } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import {
  encodeCalls,
  encodeInstallModule,
  getCreatedRequests,
  toExecRecurringRequestCall,
  toPayeeAccount,
  toSetRecurringRequestSessionCall,
  toSetRequestGasTermsCall,
} from "../../ts/sdk/index.js";
import { type AnvilClient, connect, deploy, transact } from "../peers/client.js";
import { createFundedAccount, entryPointVersions, randomAddress, randomKey } from "../support/accounts.js";
import { forgeArtifact } from "../support/forgeArtifact.js";
import { startChain, type TestChain } from "../support/stack.js";
import { findValidationViolations } from "./findValidationViolations.js";
import { signOperation } from "./signOperation.js";

let chain: TestChain;
let client: AnvilClient;
beforeAll(async () => {
  chain = await startChain();
  client = await connect(chain.rpcUrl);
});
afterAll(() => chain?.stop());

function deployCompiled(file: string, name: string, args: unknown[] = []) {
  return deploy(client, { ...forgeArtifact(`${file}.sol`, name), args });
}

describe.each(entryPointVersions)("a payee's operation on EntryPoint %s breaks no rule", (entryPointVersion) => {
  async function violationsOf(payee, { paymaster = undefined } = {}) {
    const owner = randomKey();
    const setupCalls = ["executor", "validator"].map((type) =>
      encodeInstallModule({ type, address: addresses.requestModule }),
    );
    const payer = await createFundedAccount(chain, { owner, entryPointVersion, setupCalls });
    const { factory, factoryData } = await payer.getFactoryArgs();
    await transact(client, { to: factory, data: factoryData });
    await client.setBalance({ address: owner.address, value: parseEther("100") });
    const asPayer = (call) => transact(client, { account: owner, to: payer.address, data: encodeCalls([call]) });

    // The token has no code, so validation that so much as looked at it would break OP-041.
    const terms = { payee: payee.address, token: randomAddress(), amount: 1n, period: 86_400, validAfter: 1 };
    const [request] = getCreatedRequests(await asPayer(toSetRecurringRequestSessionCall(terms)));
    await asPayer(toSetRequestGasTermsCall({ ...request, allowance: parseEther("1"), sponsor: paymaster }));
    const entryPoint = payer.entryPoint.address;
    if (paymaster) await transact(client, { to: entryPoint, data: toDeposit(paymaster), value: parseEther("1") });

    const account = await toPayeeAccount({ client, request, payee, entryPointVersion });
    const callData = await account.encodeCalls([toExecRecurringRequestCall({ ...request, amount: 1n })]);
    const userOperation = await signOperation(account, { callData, paymaster });
    return findValidationViolations({ client: chain.publicClient, entryPoint, userOperation });
  }

  test("within a gas allowance", async () => {
    expect(await violationsOf(randomKey())).toEqual([]);
  });

  test("with a sponsor", async () => {
    const paymaster = await deployCompiled("PermissionTest", "OpenPaymaster");
    expect(await violationsOf(randomKey(), { paymaster })).toEqual([]);
  });

  test("signed by a contract that reads no storage", async () => {
    const key = randomKey();
    const address = await deployCompiled("Counterparts", "ContractSigner", [key.address]);
    expect(await violationsOf({ ...key, address })).toEqual([]);
  });
});

function toDeposit(account) {
  return encodeFunctionData({ abi: entryPoint07Abi, functionName: "depositTo", args: [account] });
}
