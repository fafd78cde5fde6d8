import simpleFactoryV08 from "@account-abstraction/contracts/artifacts/SimpleAccountFactory.json";
import simpleFactoryV07 from "account-abstraction-v07/artifacts/SimpleAccountFactory.json";
import { toSimpleSmartAccount } from "permissionless/accounts";
import { encodeFunctionData, hexToBytes, parseAbi, parseEther } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launch, temporaryFolder } from "../../../test/cli/launch.js";
import { balance, type Operator, rate, setUpOperator } from "../../../test/paymasters/operator.js";
import { deployArtifact, entryPointVersions, randomAddress, randomKey, send } from "../../../test/support/accounts.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { tokenPaymasterAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { developmentKey } from "../../cli/chain/developmentKeys.js";
import { getContracts } from "../account/contracts.js";
import * as sdk from "../index.js";

let stack: TestStack;
let client: TestStack["publicClient"];
beforeAll(async () => {
  stack = await startStack();
  client = stack.publicClient;
});
afterAll(() => stack?.stop());

describe.each(entryPointVersions)("through the bundler, on EntryPoint %s", (entryPointVersion) => {
  const { entryPoint } = getContracts(entryPointVersion);
  const calls = [{ to: randomAddress() }];
  let operator: Operator;
  beforeAll(async () => {
    operator = await setUpOperator(stack, entryPointVersion);
  });

  const sponsored = () => sdk.toLocalPaymaster({ client, paymaster: operator.sponsor, signer: operator.signer });
  const inTokens = (terms = {}) =>
    sdk.toLocalPaymaster({ ...operator, client, payment: { token: operator.token, rate, ...terms } });
  const createAccount = (options = {}) =>
    sdk.toMortiseAccount({ client, owner: randomKey(), entryPointVersion, ...options });

  async function createSimpleAccount() {
    const artifact = entryPointVersion === "0.7" ? simpleFactoryV07 : simpleFactoryV08;
    const factory = await deployArtifact(stack, artifact, [entryPoint.address]);
    return toSimpleSmartAccount({ client, owner: randomKey(), entryPoint, factoryAddress: factory.address });
  }

  test.each([
    ["Mortise", () => createAccount()],
    ["an EIP-7702 EOA", () => createAccount({ eip7702: true })],
    ["SimpleAccount", createSimpleAccount],
  ])("%s without ether has its approval sponsored, then pays in tokens", async (_, create) => {
    const account = await create();
    const { paymaster, sponsor } = operator;
    await operator.mint(account.address);
    const { deposit } = await sdk.getPaymaster(client, { paymaster: sponsor });
    const first = await send(stack, { account, calls: [operator.approval], paymaster: sponsored() });
    expect(await sdk.getPaymaster(client, { paymaster: sponsor })).toMatchObject({
      deposit: deposit - first.actualGasCost,
    });

    const second = await send(stack, { account, calls, paymaster: inTokens() });
    const charge = sdk.getTokenCharge({ ...second, paymaster });
    expect(await operator.balanceOf(account.address)).toBe(balance - charge);
    const cost = (second.actualGasCost * rate) / parseEther("1");
    expect(charge).toBeGreaterThanOrEqual(cost);
    expect(charge).toBeLessThan((cost * 5n) / 4n);
  });

  test("a permit lets an EOA's first operation pay in tokens, and without one the error says why not", async () => {
    const owner = randomKey();
    const account = await createAccount({ owner, eip7702: true });
    await operator.mint(owner.address);
    const error = await send(stack, { account, calls, paymaster: inTokens() }).catch((error) => error);
    expect(sdk.toPaymasterError(error)).toMatchObject({ code: "TOKEN_PREPAYMENT_FAILED" });
    await send(stack, { account, calls, paymaster: inTokens({ permit: await operator.signPermit(owner) }) });
    expect(await operator.balanceOf(owner.address)).toBeLessThan(balance);
  });

  test("a stub cannot be spent", async () => {
    const { getPaymasterStubData } = sponsored();
    const paymaster = { getPaymasterStubData, getPaymasterData: getPaymasterStubData };
    await expect(send(stack, { account: await createAccount(), calls, paymaster })).rejects.toThrow(
      /AA34|paymaster signature/i,
    );
  });

  test("a refund that fails can be claimed, and the owner takes the rest and closes down", async () => {
    const { paymaster, token, transact } = operator;
    const account = await createAccount();
    const abi = parseAbi(["function setFault(uint8)"]);
    const setFault = (fault) => ({ to: token, data: encodeFunctionData({ abi, args: [fault] }) });
    await operator.mint(account.address);
    await send(stack, { account, calls: [operator.approval], paymaster: sponsored() });
    await send(stack, { account, calls: [setFault(1)], paymaster: inTokens() });
    await transact(setFault(0));

    const owed = await sdk.getPaymasterRefund(client, { paymaster, token, account: account.address });
    const to = randomAddress();
    await send(stack, {
      account,
      calls: [sdk.toClaimPaymasterRefundCall({ paymaster, token, to })],
      paymaster: sponsored(),
    });
    const amount = await sdk.getPaymasterEarnings(client, { paymaster, token });
    await transact(sdk.toWithdrawPaymasterEarningsCall({ paymaster, token, to, amount }));
    expect([await operator.balanceOf(to), await operator.balanceOf(paymaster)]).toEqual([owed + amount, 0n]);

    const signer = operator.signer.address;
    expect(await sdk.isPaymasterSigner(client, { paymaster, signer })).toBe(true);
    await transact(sdk.toSetPaymasterSignerCall({ paymaster, signer, allowed: false }));
    expect(await sdk.isPaymasterSigner(client, { paymaster, signer })).toBe(false);

    const snapshot = await stack.testClient.snapshot();
    await transact(sdk.toUnlockPaymasterStakeCall({ paymaster }));
    await stack.testClient.increaseTime({ seconds: 86_401 });
    await transact(sdk.toWithdrawPaymasterStakeCall({ paymaster, to }));
    await transact(sdk.toWithdrawPaymasterDepositCall({ paymaster, to, amount: 1n }));
    expect(await client.getBalance({ address: to })).toBe(parseEther("1") + 1n);
    await stack.testClient.revert({ id: snapshot });
  });

  test("the SDK's least postOp limit is the contract's", async () => {
    const read = { address: operator.paymaster, abi: tokenPaymasterAbi, functionName: "minPostOpGasLimit" };
    expect(await client.readContract({ ...read, args: [123_456n] })).toBe(sdk.getMinPostOpGasLimit(123_456));
  });
});

describe("fields", () => {
  const userOperation = {
    sender: randomAddress(),
    nonce: 0n,
    callData: "0x",
    preVerificationGas: 1n,
    verificationGasLimit: 20n,
    callGasLimit: 300n,
    paymasterVerificationGasLimit: 4000n,
    paymasterPostOpGasLimit: 500_000n,
    maxFeePerGas: 10n ** 9n,
    maxPriorityFeePerGas: 1n,
  };
  const window = { validAfter: 0x6b6b6b6b, validUntil: 0x6c6c6c6c };
  const approval = { signer: randomKey(), chainId: 1, paymaster: randomAddress(), userOperation, ...window };
  const payment = { token: randomAddress(), rate, refundGas: 40_000 };
  const permit = { value: 1n, deadline: 2n, signature: "0x1234" };
  const countNonZero = (data) => hexToBytes(data).filter(Boolean).length;

  test.each([undefined, payment, { ...payment, permit }])(
    "a stub is as long and as costly as data %#",
    async (payment) => {
      const stub = sdk.getPaymasterStubFields({ ...approval, payment }).paymasterData;
      const { paymasterData } = await sdk.signPaymasterFields({ ...approval, payment });
      expect(stub).toHaveLength(paymasterData.length);
      expect(countNonZero(stub)).toBeGreaterThanOrEqual(countNonZero(paymasterData));
      expect(sdk.decodePaymasterData(paymasterData)).toEqual({
        ...window,
        signature: await approval.signer.signTypedData(sdk.getPaymasterTypedData({ ...approval, payment })),
        payment: payment && { ...payment, maxCharge: 1_512_963n },
      });
    },
  );

  test("the maximum charge rounds up", () => {
    expect(sdk.getMaxOperationCost(userOperation)).toBe(504_321n * 10n ** 9n);
    expect(sdk.getMaxTokenCharge({ userOperation, rate: 4_000_000n })).toBe(2018n);
  });

  test.each([
    ["validUntil", { validAfter: 0, validUntil: 0 }],
    ["validUntil", { validUntil: 1_800_000_000_000 }],
    ["userOperation.callGasLimit", { userOperation: { ...userOperation, callGasLimit: undefined } }],
    ["userOperation.paymasterPostOpGasLimit", { payment: { ...payment, refundGas: 500_000 } }],
    ["payment.maxCharge", { payment: { ...payment, maxCharge: 1_512_962n } }],
    ["rate", { payment: { ...payment, rate: 0n } }],
  ])("signing names a bad %s", async (argument, change) => {
    await expect(sdk.signPaymasterFields({ ...approval, ...change })).rejects.toMatchObject({ argument });
  });

  test("other bad input is named too", async () => {
    const owner = randomAddress();
    expect(() => sdk.decodePaymasterData("0x00")).toThrow("fits no Mortise paymaster");
    await expect(sdk.preparePaymaster(client, { kind: "token", owner, signer: owner })).rejects.toThrow(
      "not be the owner",
    );
    await expect(sdk.preparePaymasterDeposit(client, { paymaster: owner, amount: 1n })).rejects.toThrow("not deployed");
  });
});

test("the forge script deploys where the SDK says, and names a bad setting", async () => {
  const [owner, signer] = [randomAddress(), randomAddress()];
  const command = ["scripts/forge.cjs", "script", "script/DeployPaymasters.s.sol"];
  const run = (MORTISE_PAYMASTER_SIGNER: string) =>
    launch([...command, "--rpc-url", stack.rpcUrl, "--broadcast"], {
      env: {
        ...process.env,
        FOUNDRY_BROADCAST: temporaryFolder(),
        MORTISE_DEPLOYER_KEY: developmentKey(0),
        MORTISE_PAYMASTER_ENTRY_POINT: addresses.entryPointV08,
        MORTISE_PAYMASTER_OWNER: owner,
        MORTISE_PAYMASTER_SIGNER,
      },
    }).ended;
  expect(await run(owner)).toMatchObject({ code: 1, stderr: expect.stringContaining("MORTISE_PAYMASTER_SIGNER") });
  expect(await run(signer)).toMatchObject({ code: 0 });
  for (const kind of ["verifying", "token"]) {
    const { paymaster } = await sdk.preparePaymaster(client, { kind, owner, signer, entryPointVersion: "0.8" });
    expect(await sdk.getPaymaster(client, { paymaster })).toMatchObject({ owner, entryPoint: addresses.entryPointV08 });
  }
}, 600_000);
