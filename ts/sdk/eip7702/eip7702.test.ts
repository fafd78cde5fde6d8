import simple7702Account from "@account-abstraction/contracts/artifacts/Simple7702Account.json";
import { type Address, createWalletClient, custom, hashMessage, http, zeroAddress } from "viem";
import { createBundlerClient, toPackedUserOperation } from "viem/account-abstraction";
import { recoverAuthorizationAddress } from "viem/utils";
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
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import {
  encodeInstallModule,
  encodeTransferOwnership,
  getDelegate,
  getStoredConfiguration,
  signMortiseAuthorization,
  toMortiseAccount,
  toOwnableValidator,
} from "../index.js";

let stack: TestStack;
let otherDelegate: Address;
beforeAll(async () => {
  stack = await startStack();
  otherDelegate = (await deployArtifact(stack, simple7702Account)).address;
});
afterAll(() => stack?.stop());

const calls = [{ to: randomAddress(), value: 1n }];
const delegateOf = ({ address }) => getDelegate(stack.publicClient, { address });

async function apply(authorization, sender = stack.walletClient) {
  const hash = await sender.sendTransaction({ to: zeroAddress, authorizationList: [authorization], gas: 100_000n });
  await stack.publicClient.waitForTransactionReceipt({ hash });
}

const delegateTo = async (eoa, address) => apply(await stack.walletClient.signAuthorization({ account: eoa, address }));

/** A bundler client that notes who signed each authorization that it passes on. */
function createWatchedBundlerClient() {
  const seen = [];
  const transport = custom(
    {
      async request(request) {
        const sent = request.params?.[0]?.eip7702Auth;
        const authorization = sent && {
          ...sent,
          chainId: Number(sent.chainId),
          nonce: Number(sent.nonce),
          yParity: Number(sent.yParity),
        };
        seen.push({
          method: request.method,
          authorization,
          signer: sent && (await recoverAuthorizationAddress({ authorization })),
        });
        return stack.bundlerClient.request(request);
      },
    },
    { retryCount: 0 },
  );
  return {
    bundlerClient: createBundlerClient({ client: stack.publicClient, transport }),
    requests: (method) => seen.filter((request) => request.method === method),
  };
}

describe.each(entryPointVersions)("on EntryPoint %s", (entryPointVersion) => {
  const implementation = entryPointVersion === "0.7" ? addresses.account : addresses.accountV08;
  const create = (owner, parameters = {}) =>
    createFundedAccount(stack, { owner, entryPointVersion, eip7702: true, ...parameters });

  test("DEL-3, DEL-4: a plain send submits a real authorization for this chain and nonce, and only once", async () => {
    const eoa = randomKey();
    await stack.testClient.setNonce({ address: eoa.address, nonce: 3 });
    const account = await create(eoa);
    const { bundlerClient, requests } = createWatchedBundlerClient();
    await confirm(stack, bundlerClient.sendUserOperation({ account, calls }));
    await confirm(stack, bundlerClient.sendUserOperation({ account, calls }));

    expect(account.address).toBe(eoa.address);
    expect(await delegateOf(eoa)).toBe(implementation);
    expect(requests("eth_sendUserOperation")).toMatchObject([
      { signer: eoa.address, authorization: { address: implementation, chainId: stack.chain.id, nonce: 3 } },
      { authorization: undefined },
    ]);
    // Whoever sees a real authorization can apply it.
    const [estimate] = requests("eth_estimateUserOperationGas");
    expect(estimate.authorization.address).toBe(implementation);
    expect(estimate.signer).not.toBe(eoa.address);
  });

  test("DEL-4: the need for an authorization follows the code on chain", async () => {
    const eoa = randomKey();
    const account = await create(eoa);
    for (const delegate of [otherDelegate, zeroAddress, otherDelegate]) {
      await delegateTo(eoa, delegate);
      expect(await account.isDeployed()).toBe(false);
      expect(await payOneWei(stack, account)).toBe(1n);
      expect(await delegateOf(eoa)).toBe(implementation);
      expect(await account.isDeployed()).toBe(true);
    }
  });

  test("DEL-4: a placeholder is never submitted", async () => {
    const { bundlerClient, requests } = createWatchedBundlerClient();
    const account = await create(randomKey());
    const prepared = await bundlerClient.prepareUserOperation({ account, calls });
    const byWallet = await create(await createJsonRpcWallet(stack, 2));

    for (const request of [
      { account: byWallet, calls },
      { account, calls, signature: prepared.signature },
      { ...prepared, account },
    ]) {
      await expect(bundlerClient.sendUserOperation(request)).rejects.toMatchObject({ code: "AUTHORIZATION_REQUIRED" });
    }
    await expect(account.signUserOperation({ ...prepared, authorization: undefined })).rejects.toMatchObject({
      code: "AUTHORIZATION_REQUIRED",
    });
    expect(requests("eth_sendUserOperation")).toEqual([]);
  });

  test("preparing, signing a copy and sending work as separate steps", async () => {
    const account = await create(randomKey());
    const operation = await stack.bundlerClient.prepareUserOperation({ account, calls });
    const signature = await account.signUserOperation({ ...operation, chainId: stack.chain.id });
    await send(stack, { ...operation, account, signature });
    expect(await delegateOf(account)).toBe(implementation);
  });

  test("the caller's own authorization is sent as it is, unless it names another delegate or chain", async () => {
    const owner = randomKey();
    const account = await create(owner);
    const operation = await stack.bundlerClient.prepareUserOperation({ account, calls });
    for (const wrong of [{ address: otherDelegate }, { address: implementation, chainId: 1 }]) {
      const authorization = await stack.walletClient.signAuthorization({ account: owner, ...wrong });
      await expect(account.signUserOperation({ ...operation, authorization })).rejects.toMatchObject({
        argument: "authorization",
      });
    }

    const authorization = await signMortiseAuthorization(stack.publicClient, {
      owner,
      entryPointVersion,
      allChains: true,
    });
    const { bundlerClient, requests } = createWatchedBundlerClient();
    // Alto's estimate reads chain 0 as chain 1, so the limits are the ones estimated above.
    await confirm(
      stack,
      bundlerClient.sendUserOperation({ ...operation, account, authorization, signature: undefined }),
    );
    expect(requests("eth_sendUserOperation")).toMatchObject([{ signer: owner.address, authorization: { chainId: 0 } }]);
  });

  test("the EOA's plain signature verifies before and after delegation", async () => {
    const eoa = randomKey();
    const account = await create(eoa);
    const { address } = account;
    const signature = await account.signMessage({ message: "hi" });
    expect(signature).toBe(await eoa.signMessage({ message: "hi" }));
    expect(await stack.publicClient.verifyMessage({ address, message: "hi", signature })).toBe(true);

    await payOneWei(stack, account);
    const args = [hashMessage("hi"), signature];
    expect(
      await stack.publicClient.readContract({
        address,
        abi: mortiseAccountAbi,
        functionName: "isValidSignature",
        args,
      }),
    ).toBe("0x1626ba7e");
  });

  test("a validator and a new owner sign for the EOA, and show up before it delegates back", async () => {
    const [eoa, owner] = [randomKey(), randomKey()];
    const validator = await toOwnableValidator({ owner: randomKey() });
    await callSelf(stack, await create(eoa), encodeInstallModule(validator), encodeTransferOwnership(owner.address));
    for (const account of [
      await create(eoa.address, { validator }),
      await create(owner, { eip7702: false, address: eoa.address }),
    ]) {
      expect(await payOneWei(stack, account)).toBe(1n);
      const signature = await account.signMessage({ message: "hi" });
      expect(await stack.publicClient.verifyMessage({ address: eoa.address, message: "hi", signature })).toBe(true);
    }

    await delegateTo(eoa, otherDelegate);
    expect(await getStoredConfiguration(stack.publicClient, { address: eoa.address, entryPointVersion })).toMatchObject(
      {
        owner: owner.address,
        validations: [{ address: validator.address }],
      },
    );
  });
});

test("DEL-4: on EntryPoint 0.8 the delegating operation's hash binds the delegate", async () => {
  const eoa = randomKey();
  const account = await createFundedAccount(stack, { owner: eoa, entryPointVersion: "0.8", eip7702: true });
  const operation = await stack.bundlerClient.prepareUserOperation({ account, calls });
  const hashOnChain = () =>
    stack.publicClient.readContract({
      ...account.entryPoint,
      functionName: "getUserOpHash",
      args: [toPackedUserOperation(operation)],
    });

  const { userOpHash } = await send(stack, {
    ...operation,
    account,
    signature: await account.signUserOperation(operation),
  });
  expect(await hashOnChain()).toBe(userOpHash);
  await delegateTo(eoa, otherDelegate);
  expect(await hashOnChain()).not.toBe(userOpHash);
});

test("DEL-4: a later operation that carries the marker binds the delegate with no authorization", async () => {
  const account = await createFundedAccount(stack, { entryPointVersion: "0.8", eip7702: true });
  await payOneWei(stack, account);
  const operation = {
    ...(await stack.bundlerClient.prepareUserOperation({ account, calls })),
    factory: "0x7702",
    factoryData: "0x",
  };
  const packed = toPackedUserOperation({ ...operation, signature: await account.signUserOperation(operation) });
  const before = await account.getNonce();
  const hash = await stack.walletClient.writeContract({
    ...account.entryPoint,
    functionName: "handleOps",
    args: [[packed], randomAddress()],
  });
  await stack.publicClient.waitForTransactionReceipt({ hash });
  expect(await account.getNonce()).toBe(before + 1n);
});

describe("signMortiseAuthorization", () => {
  test("DEL-3: it names this chain and the current nonce, or every chain on request", async () => {
    const owner = randomKey();
    await stack.testClient.setNonce({ address: owner.address, nonce: 7 });
    const authorization = await signMortiseAuthorization(stack.publicClient, { owner });
    expect(authorization).toMatchObject({ address: addresses.account, chainId: stack.chain.id, nonce: 7 });
    expect(await signMortiseAuthorization(stack.publicClient, { owner, allChains: true })).toMatchObject({
      chainId: 0,
      nonce: 7,
    });
    await apply(authorization);
    expect(await delegateOf(owner)).toBe(addresses.account);
  });

  test("DEL-3: it adds one to the nonce when the EOA sends the transaction", async () => {
    const owner = createWalletClient({ account: randomKey(), chain: stack.chain, transport: http(stack.rpcUrl) });
    await fund(stack, owner.account.address);
    const authorization = await signMortiseAuthorization(stack.publicClient, { owner, executor: "self" });
    expect(authorization.nonce).toBe(1);
    await apply(authorization, owner);
    expect(await delegateOf(owner.account)).toBe(addresses.account);
  });

  test("it refuses a JSON-RPC wallet", async () => {
    const owner = await createJsonRpcWallet(stack, 2);
    await expect(signMortiseAuthorization(stack.publicClient, { owner })).rejects.toMatchObject({
      code: "CANNOT_SIGN",
    });
  });
});

test("a JSON-RPC wallet sends once its EOA is delegated", async () => {
  const owner = await createJsonRpcWallet(stack, 1);
  await stack.testClient.setCode({
    address: owner.account.address,
    bytecode: `0xef0100${addresses.accountV08.slice(2)}`,
  });
  expect(
    await payOneWei(stack, await createFundedAccount(stack, { owner, entryPointVersion: "0.8", eip7702: true })),
  ).toBe(1n);
});

test("a contract cannot be delegated", async () => {
  const parameters = { client: stack.publicClient, owner: otherDelegate, eip7702: true };
  await expect(toMortiseAccount(parameters)).rejects.toMatchObject({ code: "NOT_AN_EOA" });
});
