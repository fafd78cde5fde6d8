import {
  type Address,
  encodeFunctionData,
  erc20Abi,
  hashTypedData,
  hexToBigInt,
  keccak256,
  parseEther,
  parseEventLogs,
  parseGwei,
  toHex,
} from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type AnvilClient, addressFor, connect, keyFor, transact } from "../../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../../test/peers/operations.js";
import { type AccountKind, accountKinds, mortiseKind } from "../../../test/support/automation.js";
import { createPasskey } from "../../../test/support/passkeys.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { deployUniswap, type TestUniswap } from "../../../test/support/uniswap.js";
import { strategyModuleAbi as abi, ownableValidatorAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import * as sdk from "../index.js";

const module = { abi, address: addresses.strategyModule };
const [provider, dataKey] = [keyFor("provider"), keccak256(toHex("BASE/QUOTE"))];
const source = { provider: provider.address, dataKey, maxAge: 3600 };
const [feeCap, developerFee] = [parseEther("0.01"), parseGwei("5")];
const developer = addressFor("developer");

let chain: TestChain;
let client: AnvilClient;
let uniswap: TestUniswap;
let base: Address;
let quote: Address;

beforeAll(async () => {
  chain = await startChain();
  client = await connect(chain.rpcUrl);
  uniswap = await deployUniswap(chain);
  [base, quote] = [await uniswap.deployToken(18), await uniswap.deployToken(6)];
  await uniswap.createPool({ base, quote, price: "2000" });
  await transact(client, sdk.toAttestStrategyCall({ strategy: addresses.stopLoss, operation: "delegatecall" }));
  await transact(client, sdk.toListStrategyCall({ strategy: base, developer: client.account.address }));
  await transact(client, sdk.toSetStrategyFeeCall({ strategy: base, fee: developerFee }));
  await transact(client, sdk.toListStrategyCall({ strategy: base, developer }));
});
afterAll(() => chain.stop());

const balanceOf = (token: Address, holder: Address) =>
  client.readContract({ abi: erc20Abi, address: token, functionName: "balanceOf", args: [holder] });

const payment = (to: Address = addressFor("payee")): sdk.Strategy => ({
  strategy: base,
  strategyData: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [to, 5n] }),
});

const stopLossParameters = () => ({
  route: uniswap.route(base, quote),
  amount: parseEther("1"),
  source,
  threshold: parseEther("1500"),
  slippageBps: 100,
});

const delegating = () => ({ feeCap, allowsDelegatecall: true, attesters: [client.account.address] });

async function createAccount(kind: AccountKind, settings: sdk.StrategySettings = {}) {
  const account = await kind.create(client);
  const { initData, ...executor } = sdk.toStrategyModule(settings);
  if (kind !== mortiseKind) await account.install({ ...executor, data: initData });
  else await account.send(...sdk.toEnableStrategiesCalls({ account: account.address, ...settings }));
  await uniswap.mint(base, account.address, parseEther("2"));
  return account;
}

/** Moves the market, and has the oracle say so two seconds after the last block. */
async function setPrice(price: string) {
  await uniswap.movePrice({ base, quote, price });
  const timestamp = (await client.getBlock()).timestamp + 2n;
  const observed = { provider, dataKey, price: parseEther(price), timestampMs: Number(timestamp) * 1000 };
  const data = await sdk.signOraclePrice({ ...observed, chainId: client.chain.id, requester: addresses.priceFeed });
  await client.setNextBlockTimestamp({ timestamp });
  await transact(client, sdk.toUpdatePriceCall({ data }));
}

async function run(signed: sdk.SignedStrategy) {
  const receipt = await transact(client, sdk.toExecuteStrategyCall(JSON.parse(JSON.stringify(signed))));
  return { receipt, ran: parseEventLogs({ abi, eventName: "StrategyExecuted", logs: receipt.logs })[0]?.args };
}

async function stateOf(signed: sdk.SignedStrategy) {
  const result = await sdk.getStrategyStatus(client, signed);
  return "error" in result ? `${result.status}: ${result.error.code}` : result.status;
}

describe.each(accountKinds)("on $name", (kind) => {
  test("a stop-loss waits, sells on Uniswap when the price falls, and refunds its keeper", async () => {
    const account = await createAccount(kind, delegating());
    const signed = await sdk.signStrategy(client, { account, ...sdk.toStopLoss(stopLossParameters()) });
    await setPrice("1501");
    expect(await sdk.getStrategyStatus(client, signed)).toEqual({ status: "waiting" });
    expect((await run(signed)).ran).toBeUndefined();

    await setPrice("1500");
    await uniswap.movePrice({ base, quote, price: "1480" });
    const reason = kind === mortiseKind ? "Too little received" : "does not pass on its reason";
    expect(await sdk.getStrategyStatus(client, signed)).toMatchObject({
      status: "blocked",
      error: { shortMessage: expect.stringContaining(reason) },
    });
    await uniswap.movePrice({ base, quote, price: "1500" });
    expect(await stateOf(signed)).toBe("ready");
    const { receipt, ran } = await run(signed);

    expect(await balanceOf(base, account.address)).toBe(parseEther("1"));
    expect(Number(await balanceOf(quote, account.address)) / 1e6).toBeCloseTo(1495.5, 1);
    expect(await client.getBalance(account)).toBe(parseEther("10") - (ran?.keeperFee ?? 0n));
    const refunded = Number(ran?.keeperFee) / Number(receipt.gasUsed * receipt.effectiveGasPrice);
    expect(refunded).toBeGreaterThan(0.9);
    expect(refunded).toBeLessThan(1.1);
    expect(await stateOf(signed)).toBe("ended: STRATEGY_SPENT");
  });

  test("a called strategy earns fees within the cap, which are claimed", async () => {
    const account = await createAccount(kind);
    await account.send(sdk.toSetStrategyFeeLimitsCall({ feeCap }));
    const payee = addressFor(`payee of ${kind.name}`);
    const earned = await sdk.getStrategyFees(client, { earner: developer });
    await run(await sdk.signStrategy(client, { account, ...payment(payee) }));
    expect(await balanceOf(base, payee)).toBe(5n);
    expect(await sdk.getStrategyFees(client, { earner: developer })).toBe(earned + developerFee);

    const refunds = await sdk.getStrategyFees(client, { earner: client.account.address });
    await transact(client, sdk.toClaimStrategyFeesCall({ to: payee }));
    expect(await client.getBalance({ address: payee })).toBe(refunds);
    const error = await client.call(sdk.toClaimStrategyFeesCall()).catch(sdk.toStrategyError);
    expect(String(error)).toContain("has no fees to claim");
  });

  test("signed strategies end one by one, all at once, or with the module", async () => {
    const account = await createAccount(kind);
    const sign = () => sdk.signStrategy(client, { account, ...payment() });
    const [first, second] = [await sign(), await sign()];
    await account.send(sdk.toCancelStrategyCall(first));
    expect([await stateOf(first), await stateOf(second)]).toEqual(["ended: STRATEGY_SPENT", "ready"]);
    await account.send(sdk.toCancelAllStrategiesCall());
    expect(await stateOf(second)).toBe("ended: STRATEGY_REVOKED");

    const third = await sign();
    await account.uninstall({ type: "executor", address: module.address, data: "0x" });
    expect(await stateOf(third)).toBe("ended: STRATEGY_REVOKED");
    await expect(sign()).rejects.toThrow("has not installed the strategy module");
  });

  test("a signed strategy dies with a change of owner", async () => {
    const account = await createAccount(kind);
    const signed = await sdk.signStrategy(client, { account, ...payment() });
    const heir = addressFor("heir");
    if (kind === mortiseKind) {
      await account.send({ to: account.address, data: sdk.encodeTransferOwnership(heir) });
    } else {
      const data = encodeFunctionData({ abi: ownableValidatorAbi, functionName: "replaceOwners", args: [1n, [heir]] });
      await account.send({ to: addresses.ownableValidator, data });
    }
    expect(await stateOf(signed)).toBe("blocked: STRATEGY_INVALID_SIGNATURE");
  });

  test("no strategy calls the account's modules, and the account may demand attestation", async () => {
    const account = await createAccount(kind, { attestsCalls: true, attesters: [client.account.address, developer] });
    const signed = await sdk.signStrategy(client, { account, ...payment() });
    expect(await sdk.getStrategyStatus(client, signed)).toMatchObject({
      error: { shortMessage: `0 of the account's attesters vouch for ${base}, and it needs 1.` },
    });

    const installed = addresses.socialRecovery;
    await account.install({ type: "executor", address: installed, data: "0x" });
    if (!(await sdk.getStrategyListing(client, { strategy: installed }))) {
      await transact(client, sdk.toListStrategyCall({ strategy: installed, developer }));
    }
    const reconfiguring = await sdk.signStrategy(client, { account, strategy: installed, strategyData: "0x" });
    expect(await sdk.getStrategyStatus(client, reconfiguring)).toMatchObject({
      error: { shortMessage: expect.stringContaining(`No strategy may call ${installed}`) },
    });
  });
});

test("a passkey signs a stop-loss, and the node's gas estimate runs it", async () => {
  const account = await sdk.toMortiseAccount({ client, owner: createPasskey(), entryPointVersion: "0.7" });
  await fundDeposit(client, account.address);
  await client.setBalance({ address: account.address, value: parseEther("1") });
  await sendOperation(client, account, sdk.toEnableStrategiesCalls({ account: account.address, ...delegating() }));
  await uniswap.mint(base, account.address, 10n ** 17n);
  await setPrice("1400");

  const stopLoss = sdk.toStopLoss({ ...stopLossParameters(), slippageBps: undefined, minAmountOut: 1390_000000n });
  const signed = await sdk.signStrategy(client, { account, ...stopLoss });
  await client.sendTransactionSync(sdk.toExecuteStrategyCall(signed));
  expect(await balanceOf(base, account.address)).toBe(0n);
  expect(await balanceOf(quote, account.address)).toBeGreaterThan(139_000000n);
});

test("the module's digests equal viem's", async () => {
  const nonce = sdk.packStrategyNonce({ account: developer, epoch: 1, deadline: 2, salt: 3 });
  expect(sdk.unpackStrategyNonce(nonce)).toEqual({ account: developer, epoch: 1, deadline: 2, salt: 3 });
  const hash = (strategy: sdk.Strategy) =>
    hashTypedData(sdk.getStrategyTypedData({ ...strategy, chainId: client.chain.id, nonce }));

  const plain = { strategy: base, value: 9n, strategyData: "0x1234" } as const;
  const plainArgs = [{ ...plain, operation: 0 }, hexToBigInt(nonce)] as const;
  expect(await client.readContract({ ...module, functionName: "getStrategyTxHash", args: plainArgs })).toBe(
    hash(plain),
  );
  const triggered = { ...plain, value: 0n, trigger: quote, triggerData: "0x56" } as const;
  const args = [{ ...triggered, operation: 1 }, hexToBigInt(nonce)] as const;
  expect(await client.readContract({ ...module, functionName: "getTriggeredStrategyTxHash", args })).toBe(
    hash({ ...triggered, operation: "delegatecall" }),
  );
});

test("the status names a trigger's error and a deadline that has passed", async () => {
  const account = await createAccount(mortiseKind, delegating());
  expect(await sdk.getStrategySettings(client, { account: account.address })).toMatchObject({
    ...delegating(),
    isInstalled: true,
    registry: addresses.extensionRegistry,
  });
  const deadline = Number((await client.getBlock()).timestamp) + 1000;
  const stopLoss = sdk.toStopLoss({ ...stopLossParameters(), source: { ...source, provider: developer } });
  const signed = await sdk.signStrategy(client, { account, ...stopLoss, deadline });
  expect(await sdk.getStrategyStatus(client, signed)).toMatchObject({ triggerError: { name: "NoData" } });
  const silent = await sdk.signStrategy(client, { account, strategy: base, strategyData: "0x" });
  expect(await stateOf(silent)).toBe("blocked: STRATEGY_REFUSED");

  await client.setNextBlockTimestamp({ timestamp: BigInt(deadline + 1) });
  await client.mine({ blocks: 1 });
  expect(await stateOf(signed)).toBe("ended: STRATEGY_EXPIRED");
});

test("bad input is refused by name", async () => {
  const account = await createAccount(mortiseKind);
  const sign = (changes: Partial<sdk.SignStrategyParameters>) =>
    sdk.signStrategy(client, { account, ...payment(), ...changes });
  await expect(sign({ strategy: developer })).rejects.toThrow("`strategy` must be a contract");
  await expect(sign({ trigger: developer, triggerData: "0x" })).rejects.toThrow("`trigger` must be a contract");
  await expect(sign({ triggerData: "0x" })).rejects.toThrow("`trigger` must be an address");
  await expect(sign({ strategy: quote })).rejects.toThrow("Nobody has listed");
  await expect(sign({ operation: "delegatecall" })).rejects.toThrow("has not allowed delegatecalled");
  await expect(sign({ operation: "delegatecall", value: 1n })).rejects.toThrow("`value` must be 0");
  await expect(sign({ deadline: 1 })).rejects.toThrow("`deadline` must not be before");
  const delegated = addressFor("delegated EOA");
  await client.setCode({ address: delegated, bytecode: `0xef0100${base.slice(2)}` });
  await expect(sign({ trigger: delegated, triggerData: "0x" })).rejects.toThrow("can change its code");

  const signed = await sign({});
  expect(() => sdk.toExecuteStrategyCall({ ...signed, account: developer })).toThrow("`nonce` belongs to another");
  await expect(sdk.getStrategyStatus(client, { ...signed, chainId: 1 })).rejects.toThrow("`chainId` is 1");
  expect(() => sdk.toStrategyModule({ allowsDelegatecall: true })).toThrow("`attesters` must name 1 to 16");
  expect(() => sdk.toStrategyModule({ attesters: [developer] })).toThrow("`attesters` have no effect");
  expect(() => sdk.toStrategyModule({ ...delegating(), threshold: 2 })).toThrow("`threshold`");

  const stopLoss = (changes: Partial<sdk.StopLossParameters>) => () =>
    sdk.toStopLoss({ ...stopLossParameters(), ...changes });
  expect(stopLoss({ slippageBps: undefined })).toThrow("`minAmountOut` or `slippageBps` is required");
  expect(stopLoss({ slippageBps: 10_000 })).toThrow("`slippageBps`");
  expect(stopLoss({ sells: "both" })).toThrow("`sells`");
  expect(stopLoss({ sells: "quote" })().triggerData).not.toBe(stopLoss({})().triggerData);
  expect(stopLoss({ amount: 0n })).toThrow("`amount` must not be zero");
  expect(stopLoss({ source: { ...source, maxAge: 0 } })).toThrow("`maxAge` must not be zero");
  const circle = { ...uniswap.route(base, quote), path: `${base}0001f4${base.slice(2)}` } as const;
  expect(stopLoss({ route: circle })).toThrow("`route` must not end in the token that it sells");
  const attestation = { strategy: base, operation: "call", expiresAt: 1_800_000_000_000 } as const;
  expect(() => sdk.toAttestStrategyCall(attestation)).toThrow("`expiresAt` must be in seconds");
  expect(stopLoss({ route: { ...uniswap.route(base, quote), path: base } })).toThrow("`route.path`");
});
