import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as sdk from "../../ts/sdk/index.js";
import { type Operator, rate, setUpOperator } from "../paymasters/operator.js";
import { createFundedAccount, entryPointVersions, randomKey } from "../support/accounts.js";
import { startChain, type TestChain } from "../support/stack.js";
import { findValidationViolations } from "./findValidationViolations.js";
import { signOperation } from "./signOperation.js";

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

describe.each(entryPointVersions)("paymasters on EntryPoint %s", (entryPointVersion) => {
  let operator: Operator;
  beforeAll(async () => {
    operator = await setUpOperator(chain, entryPointVersion);
  });

  async function rulesBroken(account, approval, { minimumStake = undefined, fields = {} } = {}) {
    const client = chain.publicClient;
    const draft = await signOperation(account, { paymaster: approval.paymaster, ...fields });
    const approved = await sdk.signPaymasterFields({
      ...approval,
      signer: operator.signer,
      chainId: chain.chain.id,
      userOperation: draft,
      delegate: await sdk.getOperationDelegate(client, draft),
      validUntil: 4_000_000_000,
    });
    const userOperation = await signOperation(account, { ...draft, ...approved, signature: undefined });
    const entryPoint = account.entryPoint.address;
    const violations = await findValidationViolations({ client, entryPoint, userOperation, minimumStake });
    return violations.map(({ rule }) => rule);
  }

  test("the verifying paymaster breaks no rule in a deploying operation, if it is staked", async () => {
    const account = await createFundedAccount(chain, { entryPointVersion });
    const approval = { paymaster: operator.sponsor };
    expect(await rulesBroken(account, approval)).toEqual([]);
    expect(await rulesBroken(account, approval, { minimumStake: 10n ** 19n })).toEqual(["STO-031"]);
  });

  test("nor does the token paymaster, with a permit that does not read the clock", async () => {
    const account = await createFundedAccount(chain, { entryPointVersion });
    const { factory, factoryData } = await account.getFactoryArgs();
    await operator.transact({ to: factory, data: factoryData });
    await operator.mint(account.address);
    const payment = { token: operator.token, rate, permit: await operator.signPermit(account) };
    expect(await rulesBroken(account, { paymaster: operator.paymaster, payment })).toEqual([]);
  });

  test("a token whose permit reads the clock breaks OP-011", async () => {
    const owner = randomKey();
    const account = await createFundedAccount(chain, { entryPointVersion, owner, eip7702: true });
    const delegation = { address: account.authorization.address, chainId: chain.chain.id, nonce: 0 };
    const fields = { authorization: await owner.signAuthorization(delegation) };
    await operator.mint(owner.address);
    const payment = { token: operator.token, rate, permit: await operator.signPermit(owner) };
    expect(await rulesBroken(account, { paymaster: operator.paymaster, payment }, { fields })).toEqual(["OP-011"]);
  });
});
