import {
  type Address,
  concat,
  encodeFunctionData,
  erc20Abi,
  type Hex,
  type LocalAccount,
  numberToHex,
  padHex,
  parseAbi,
  zeroAddress,
} from "viem";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { mortiseAccountFactoryAbi } from "../../../ts/bindings/abis.js";
import { accountVersion, addresses } from "../../../ts/bindings/addresses.js";
import { getContracts } from "../../../ts/sdk/account/contracts.js";
import { implementationSlot, predictAccount } from "../../../ts/sdk/account/predictAccount.js";
import * as sdk from "../../../ts/sdk/index.js";
import { toProxy } from "../../../ts/server/wallet/accounts/proxy.js";
import { pinnedAddress } from "../../compatibility/pins.js";
import { sampleOwner } from "../../compatibility/surfaces/addresses.js";
import { deployArtifact, fund, payOneWei, randomAddress, randomKey } from "../../support/accounts.js";
import { forgeArtifact } from "../../support/forgeArtifact.js";
import { startStack, type TestStack } from "../../support/stack.js";
import { startBackend, type TestServer } from "../backend.js";
import { setUpPaymasters, transact } from "../paymasters.js";
import { checkReply, createVendorClient, type VendorClient } from "./vendor.js";

let stack: TestStack;
let server: TestServer;
let token: Address;
let policyId: string;

const chainId = "0x7a69";
const minted = 1000_000000n;
const kinds = ["an EOA", "a factory's account"] as const;

beforeAll(async () => {
  stack = await startStack();
  token = (await deployArtifact(stack, forgeArtifact("PaymasterMocks.sol", "GasToken"))).address;
  server = await startBackend({ stack, variables: await setUpPaymasters(stack) });
  const rules = { tokens: [{ address: token, rate: "3000000000" }] };
  policyId = (await server.services.policies.create({ name: "All", chain: "31337", rules })).id;
});
afterAll(async () => {
  await server?.stop();
  await stack?.stop();
});

const connect = (signer: LocalAccount) => createVendorClient(server, stack.chain, signer);
const balanceOf = (address: Address) => stack.publicClient.getBalance({ address });
const sponsored = () => ({ paymaster: { policyId } });
const anyCalls = () => [{ to: randomAddress() }];

async function createUser(kind: (typeof kinds)[number] = "a factory's account", { isFunded = true } = {}) {
  const owner = randomKey();
  const client = connect(owner);
  const account = kind === "an EOA" ? owner.address : (await client.requestAccount()).address;
  if (isFunded) await fund(stack, account);
  return { owner, client, account };
}

/** Waits for a call's end, doing the server's background work meanwhile. */
function statusOf(id: Hex): Promise<number> {
  return vi.waitFor(
    async () => {
      await server.backend.jobs.run("advance-calls-31337");
      const { status } = checkReply("wallet_getCallsStatus", await server.rpc("wallet_getCallsStatus", id));
      expect(status).not.toBe(100);
      return status;
    },
    { timeout: 30_000, interval: 100 },
  );
}

async function land(client: VendorClient, parameters: Parameters<VendorClient["sendCalls"]>[0]) {
  expect(await statusOf((await client.sendCalls(parameters)).id)).toBe(200);
}

async function prepare(from: Address, capabilities: object = {}, others: object = {}) {
  const params = { from, chainId, calls: [{ to: zeroAddress }], capabilities, ...others };
  return checkReply("wallet_prepareCalls", await server.rpc("wallet_prepareCalls", params));
}

describe.concurrent.each(kinds)("the vendor's client, for %s", (kind) => {
  it("sends a first call, and then a batch", async () => {
    const { client, account } = await createUser(kind);
    const [first, second] = [randomAddress(), randomAddress()];
    await land(client, { account, calls: [{ to: first, value: 1n }] });
    await land(client, { account, calls: [first, second].map((to) => ({ to, value: 2n })) });
    expect([await balanceOf(first), await balanceOf(second)]).toEqual([3n, 2n]);
  });

  it("lands a sponsored first operation without any ether", async () => {
    const { client, account } = await createUser(kind, { isFunded: false });
    const { id } = await client.sendCalls({ account, calls: anyCalls(), capabilities: sponsored() });
    expect(await client.waitForCallsStatus({ id, pollingInterval: 100 })).toMatchObject({ status: "success" });
    expect(await stack.publicClient.getCode({ address: account })).toBeDefined();
  });

  it("signs messages and typed data that verify before and after the first operation", async () => {
    const { client, account } = await createUser(kind);
    const typedData = {
      domain: { name: "Shop", chainId: 31337 },
      types: { Order: [{ name: "amount", type: "uint256" }] },
      primaryType: "Order",
      message: { amount: 2n ** 70n },
    } as const;
    const signAndVerify = async () => {
      const [ofText, ofData] = await Promise.all([
        client.signMessage({ account, message: "Hello" }),
        client.signTypedData({ account, ...typedData }),
      ]);
      return Promise.all([
        stack.publicClient.verifyMessage({ address: account, message: "Hello", signature: ofText }),
        stack.publicClient.verifyTypedData({ address: account, ...typedData, signature: ofData }),
        stack.publicClient.verifyMessage({ address: account, message: "Other", signature: ofText }),
      ]);
    };
    expect(await signAndVerify()).toEqual([true, true, false]);
    await land(client, { account, calls: anyCalls() });
    expect(await signAndVerify()).toEqual([true, true, false]);
  });

  it("uses a session up to its limit", async () => {
    const { client, account } = await createUser(kind);
    const key = randomKey();
    const permissions = await client.grantPermissions({
      account,
      key: { type: "secp256k1", publicKey: key.address },
      permissions: [{ type: "native-token-transfer", data: { allowance: 10n } }],
    });
    const to = randomAddress();
    const pay = (value: bigint, more = {}) =>
      land(connect(key), { account, calls: [{ to, value }], capabilities: { permissions, ...more } });
    if (kind === "an EOA") {
      await expect(pay(1n)).rejects.toThrow("has yet to delegate");
      await land(client, { account, calls: [] });
    }
    await pay(4n);
    await pay(5n, sponsored());
    await expect(pay(2n)).rejects.toThrow(/left/);
    expect(await balanceOf(to)).toBe(9n);
  });

  it("pays for gas in a token, with one permit", async () => {
    const { client, account } = await createUser(kind, { isFunded: false });
    const mint = encodeFunctionData({ abi: parseAbi(["function mint(address, uint256)"]), args: [account, minted] });
    await inTurn(() => transact(stack, { to: token, data: mint }));
    const autoPermit = { below: minted / 2n, amount: minted, ...(kind === "an EOA" && { durationSeconds: 600 }) };
    const erc20 = { tokenAddress: token, preOpSettings: { autoPermit } };
    const parameters = { account, calls: anyCalls(), capabilities: { paymaster: { policyId, erc20 } } };

    expect((await client.prepareCalls(parameters)).type).toBe("paymaster-permit");
    await land(client, parameters);
    const left = await stack.publicClient.readContract({
      address: token,
      abi: erc20Abi,
      functionName: "balanceOf",
      args: [account],
    });
    expect(left).toBeLessThan(minted);
    expect(await client.prepareCalls(parameters)).toMatchObject({
      feePayment: { sponsored: false, tokenAddress: token },
    });
    const capped = { paymaster: { policyId, erc20: { tokenAddress: token, maxTokenAmount: 1n } } };
    await expect(client.prepareCalls({ ...parameters, capabilities: capped })).rejects.toThrow("maxTokenAmount");
  });

  it("lands parallel first operations, of which one at most carries the factory", async () => {
    const { client, account } = await createUser(kind);
    const to = randomAddress();
    const prepared = await Promise.all(
      [1n, 2n, 3n].map((nonceKey) =>
        client.prepareCalls({
          account,
          calls: [{ to, value: nonceKey }],
          capabilities: { nonceOverride: { nonceKey }, ...(nonceKey !== 2n && sponsored()) },
        }),
      ),
    );
    expect(prepared.filter(({ data }) => "factory" in data)).toHaveLength(kind === "an EOA" ? 0 : 1);
    const sent = await Promise.all(
      prepared.map(async (calls) => client.sendPreparedCalls(await client.signPreparedCalls(calls))),
    );
    expect(await Promise.all(sent.map(({ id }) => statusOf(id)))).toEqual([200, 200, 200]);
    expect(await balanceOf(to)).toBe(6n);
  });
});

let lastInTurn: Promise<unknown> = Promise.resolve();

/** Concurrent tests share the chain's one wallet, and so its nonce. */
function inTurn(action: () => Promise<void>) {
  lastInTurn = lastInTurn.then(action, action);
  return lastInTurn;
}

describe.concurrent("accounts", () => {
  // People hold money at these addresses. A change to the contracts that moves them needs a new account version.
  it.each([
    ["0.7", 0n],
    ["0.7", 7n],
    ["0.8", 0n],
    ["0.8", 7n],
  ] as const)("API-9: of version 1.0.0 keep their address (EntryPoint %s, salt %s)", async (version, salt) => {
    const owner = sampleOwner;
    const address = pinnedAddress(`1.0.0 sample account on ${version} with an owner, salt ${salt}`);
    const client = stack.publicClient;
    const contracts = getContracts(version);
    const factory = { address: contracts.factory, abi: mortiseAccountFactoryAbi };
    expect(accountVersion).toBe("1.0.0");
    expect(await client.readContract({ ...factory, functionName: "getAddress", args: [owner, salt] })).toBe(address);
    expect(predictAccount(contracts, owner, salt)).toBe(address);
    expect((await sdk.toMortiseAccount({ client, owner, salt, entryPointVersion: version })).address).toBe(address);
    if (version === "0.8") return;
    const request = { signerAddress: owner, creationHint: { salt: numberToHex(salt) } };
    expect((await server.rpc("wallet_requestAccount", request)).accountAddress).toBe(address);
  });

  it("have the address and the code that the factory and the SDK give", async () => {
    const owner = randomKey();
    const local = await sdk.toMortiseAccount({ client: stack.publicClient, owner, salt: 7n });
    const { factory, factoryData } = await local.getFactoryArgs();
    const request = { signerAddress: owner.address, creationHint: { salt: "0x7" }, includeCounterfactualInfo: true };
    expect(await server.rpc("wallet_requestAccount", request)).toMatchObject({
      accountAddress: local.address,
      counterfactualInfo: { factoryAddress: factory, factoryData },
    });

    await fund(stack, local.address);
    await payOneWei(stack, local);
    const { address, code, stateDiff } = toProxy(owner.address, 7n).override;
    expect(await stack.publicClient.getCode({ address })).toBe(code?.toLowerCase());
    const stored = await stack.publicClient.getStorageAt({ address, slot: implementationSlot });
    expect(stored).toBe(stateDiff?.[0]?.value.toLowerCase());
  });

  it.each([false, true])("work on EntryPoint 0.8 once they are there (EIP-7702: %s)", async (eip7702) => {
    const owner = randomKey();
    const local = await sdk.toMortiseAccount({ client: stack.publicClient, owner, eip7702, entryPointVersion: "0.8" });
    await fund(stack, local.address);
    await payOneWei(stack, local);
    const client = connect(owner);
    const { address: account } = await client.requestAccount({ accountAddress: local.address });
    expect((await prepare(account)).signatureRequest.type).toBe("eth_signTypedData_v4");
    await land(client, { account, calls: anyCalls(), capabilities: sponsored() });
  });

  it.each(kinds)("follow a change of owner, for %s", async (kind) => {
    const { client, account } = await createUser(kind);
    const heir = randomKey();
    await land(client, { account, calls: [{ to: account, data: sdk.encodeTransferOwnership(heir.address) }] });
    await land(connect(heir), { account, calls: anyCalls() });
    const signature = await connect(heir).signMessage({ account, message: "Mine" });
    expect(await stack.publicClient.verifyMessage({ address: account, message: "Mine", signature })).toBe(true);
    await expect(client.sendCalls({ account, calls: anyCalls() })).rejects.toThrow(/signature/);
    await expect(client.signMessage({ account, message: "Mine" })).rejects.toThrow(`not ${heir.address}'s signature`);
  });

  it("are told from other contracts", async () => {
    await expect(prepare(token)).rejects.toMatchObject({ data: { code: "NOT_A_MORTISE_ACCOUNT" } });
  });
});

describe.concurrent("wallet_prepareCalls", () => {
  it("counts the deployment and the delegation in its estimate", async () => {
    const { client, account } = await createUser();
    const [first, held] = [await prepare(account), await prepare(account, { nonceOverride: { nonceKey: "0x1" } })];
    expect(first.data.verificationGasLimit - held.data.verificationGasLimit).toBeGreaterThan(50_000);
    await land(client, { account, calls: [] });

    const eoa = await createUser("an EOA");
    const [, undelegated] = (await prepare(eoa.account)).data;
    await land(eoa.client, { calls: [] });
    const delegated = await prepare(eoa.account);
    expect(undelegated.data.preVerificationGas - delegated.data.preVerificationGas).toBeGreaterThan(20_000);
  });

  it("leaves the factory to another key when a preparation fails or only estimates", async () => {
    const { account } = await createUser();
    await expect(prepare(account, {}, { calls: [{ to: token, data: "0xdeadbeef" }] })).rejects.toMatchObject({
      code: -32000,
    });
    await prepare(account, { paymasterService: { policyId, onlyEstimation: true } });
    expect((await prepare(account, { nonceOverride: { nonceKey: "0x1" } })).data.factory).toBe(addresses.factory);
    expect((await prepare(account)).data.factory).toBeUndefined();
  });

  it("reserves nothing and asks for no signature when it only estimates", async () => {
    const policy = { name: "One", chain: "31337", rules: { maxCountTotal: 1 } };
    const { id: policyId } = await server.services.policies.create(policy);
    const estimate = await prepare(randomAddress(), { paymasterService: { policyId, onlyEstimation: true } });
    expect(estimate.signatureRequest).toBeUndefined();
    expect(estimate.feePayment.sponsored).toBe(true);
    await prepare(randomAddress(), { paymasterService: { policyId } });
    await expect(prepare(randomAddress(), { paymasterService: { policyId } })).rejects.toMatchObject({
      data: { rule: "maxCountTotal" },
    });
  });

  it("applies gas overrides and a data suffix", async () => {
    const { client, account } = await createUser();
    const plain = await prepare(account);
    const gasParamsOverride = { callGasLimit: "0x30000", verificationGasLimit: { multiplier: 2 } };
    const { data } = await prepare(account, { gasParamsOverride, experimental_dataSuffix: { value: "0x8021" } });
    expect(data).toMatchObject({ callGasLimit: "0x30000", callData: concat([plain.data.callData, "0x8021"]) });
    expect(data.verificationGasLimit / plain.data.verificationGasLimit).toBeCloseTo(2, 0);
    await land(client, { account, calls: anyCalls(), capabilities: { experimental_dataSuffix: { value: "0x8021" } } });
  });

  it("estimates under a state override", async () => {
    const { account } = await createUser();
    const to = randomAddress();
    // Reverts unless slot 0 is set.
    await stack.testClient.setCode({ address: to, bytecode: "0x5f546008575f5ffd5b00" });
    const stateOverride = { [to]: { stateDiff: { [padHex("0x0")]: padHex("0x1") } } };
    await expect(prepare(account, {}, { calls: [{ to }] })).rejects.toThrow(/revert/);
    expect((await prepare(account, { stateOverride }, { calls: [{ to }] })).data.sender).toBe(account);
  });

  it("refuses an unsupported chain or capability by name, and passes over an optional one", async () => {
    const { account } = await createUser("an EOA");
    await expect(prepare(account, {}, { chainId: "0x1" })).rejects.toMatchObject({ code: 5710 });
    const erc20 = { tokenAddress: token, postOpSettings: { autoApprove: true } };
    for (const [capability, asked] of Object.entries({
      flowControl: { flowControl: {} },
      "paymasterService.url": { paymasterService: { url: server.url } },
      "paymasterService.erc20.postOpSettings.autoApprove": { paymasterService: { policyId, erc20 } },
      "eip7702Auth.delegation": { eip7702Auth: { delegation: zeroAddress } },
    })) {
      await expect(prepare(account, asked)).rejects.toMatchObject({ code: 5700, data: { capability } });
    }
    const elsewhere = { paymasterService: { url: server.url, optional: true } };
    expect((await prepare(account, elsewhere)).data).not.toHaveProperty("paymaster");
    const calls = [{ to: token, capabilities: { flowControl: {} } }];
    await expect(prepare(account, {}, { calls })).rejects.toMatchObject({ code: 5700 });
    await expect(prepare(account, { nonceOverride: { nonceKey: numberToHex(2 ** 32) } })).rejects.toThrow("below 2^32");
    await expect(prepare(account, { gasParamsOverride: { gas: "0x1" } })).rejects.toThrow('"gas"');
    await expect(prepare(account, { gasParamsOverride: { paymasterPostOpGasLimit: "0x1" } })).rejects.toThrow(
      "no paymaster",
    );
    expect((await prepare(account, { flowControl: { optional: true }, eip7702Auth: true })).type).toBe("array");
  });

  it("refuses a session that the owner did not sign, or that is another account's", async () => {
    const [{ client, account }, other] = [await createUser(), await createUser()];
    const key = randomKey();
    const grant = { key: { type: "ecdsa", publicKey: key.address }, permissions: [{ type: "root" }] };
    const parameters = { account, ...grant } as Parameters<VendorClient["grantPermissions"]>[0];
    const forged = await connect(key).grantPermissions(parameters);
    await expect(prepare(account, { permissions: forged })).rejects.toMatchObject({
      data: { code: "INVALID_SIGNATURE" },
    });
    const permissions = await client.grantPermissions(parameters);
    await expect(prepare(other.account, { permissions })).rejects.toMatchObject({ data: { code: "UNKNOWN_SESSION" } });
    const signatureRequest = { type: "personal_sign", data: "Hello" } as const;
    await expect(
      server.rpc("wallet_prepareSign", { from: account, chainId, signatureRequest, capabilities: { permissions } }),
    ).rejects.toMatchObject({ code: 5700 });
    await land(connect(key), { account, calls: anyCalls(), capabilities: { permissions } });
  });

  it("is described by wallet_getCapabilities, for served chains only", async () => {
    const { client, account } = await createUser();
    expect(await client.getCapabilities()).toMatchObject({ paymaster: { supported: true } });
    expect(Object.keys(await server.rpc("wallet_getCapabilities", account, ["0x1", chainId]))).toEqual([chainId]);
  });
});

describe("a pending operation", () => {
  it("gets a replacement with its nonce, both fees a tenth higher and a new sponsorship", async () => {
    const { client, account } = await createUser();
    await stack.testClient.setAutomine(false);
    onTestFinished(() => stack.testClient.setAutomine(true));

    const to = randomAddress();
    const gasParamsOverride = { maxFeePerGas: 100_000_000_001n, maxPriorityFeePerGas: 50_000_000_001n };
    const first = await client.sendCalls({
      account,
      calls: [{ to, value: 1n }],
      capabilities: { ...sponsored(), gasParamsOverride },
    });
    const cancel = await prepare(account, { paymasterService: { policyId } }, { calls: [] });
    expect(cancel).toMatchObject({ replaces: first.id, feePayment: { sponsored: true }, data: { nonce: "0x0" } });
    expect(BigInt(cancel.data.maxFeePerGas)).toBe(110_000_000_002n);
    expect(BigInt(cancel.data.maxPriorityFeePerGas)).toBe(55_000_000_002n);
    expect((await prepare(account, { nonceOverride: { nonceKey: "0x1" } })).replaces).toBeUndefined();
    await expect(
      prepare(account, { gasParamsOverride: { maxFeePerGas: numberToHex(110_000_000_001n) } }),
    ).rejects.toMatchObject({ data: { code: "REPLACEMENT_UNDERPRICED" } });

    const second = await client.sendCalls({ account, calls: [], capabilities: sponsored() });
    await stack.testClient.setAutomine(true);
    await stack.testClient.mine({ blocks: 1 });
    // Which one lands depends on whether the bundler had already put the first in a bundle.
    const statuses = [await statusOf(first.id), await statusOf(second.id)];
    expect(statuses.toSorted()).toEqual([200, 400]);
    expect(await balanceOf(to)).toBe(statuses[0] === 200 ? 1n : 0n);
  });
});
