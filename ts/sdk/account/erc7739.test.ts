import {
  hashTypedData,
  isErc6492Signature,
  keccak256,
  recoverAddress,
  slice,
  stringToHex,
  zeroAddress,
  zeroHash,
} from "viem";
import * as erc7739 from "viem/experimental/erc7739";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createJsonRpcWallet, entryPointVersions, randomAddress, randomKey } from "../../../test/support/accounts.js";
import { startChain, type TestChain } from "../../../test/support/stack.js";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import {
  encodeInstallModule,
  encodeTransferOwnership,
  hashSignable,
  toMortiseAccount,
  toOwnableValidator,
} from "../index.js";

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

const message = "Sign in to example.test";
const domain = { name: "Post", version: "2", chainId: 31337, verifyingContract: randomAddress() };
const note = {
  domain,
  types: { Note: [{ name: "text", type: "string" }] },
  primaryType: "Note",
  message: { text: "hi" },
};
// `Attachment` sorts before `Mail`, which takes ERC-7739's explicit mode.
const mail = {
  domain,
  types: {
    Mail: [
      { name: "to", type: "Person" },
      { name: "files", type: "Attachment[]" },
    ],
    Person: [{ name: "wallet", type: "address" }],
    Attachment: [{ name: "size", type: "uint256" }],
  },
  primaryType: "Mail",
  message: { to: { wallet: randomAddress() }, files: [{ size: 1n }, { size: 2n }] },
};
const typedDataCases = {
  flat: note,
  nested: mail,
  "lower-case name": { ...note, types: { note: note.types.Note }, primaryType: "note" },
  "reordered domain": {
    ...note,
    domain: { name: "Post", chainId: 31337n },
    types: {
      ...note.types,
      EIP712Domain: [
        { name: "chainId", type: "uint256" },
        { name: "name", type: "string" },
      ],
    },
  },
};

const create = (parameters = {}) => toMortiseAccount({ client: chain.publicClient, owner: randomKey(), ...parameters });

async function transact(request) {
  await chain.publicClient.waitForTransactionReceipt({ hash: await chain.walletClient.sendTransaction(request) });
}

async function deploy(account) {
  const { factory, factoryData } = await account.getFactoryArgs();
  await transact({ to: factory, data: factoryData });
  return account;
}

function withValidator(validator, entryPointVersion) {
  return create({ validator, entryPointVersion, setupCalls: [encodeInstallModule(validator)] });
}

async function expectAllToVerify(account) {
  const { address } = account;
  const signature = await account.signMessage({ message });
  expect(await chain.publicClient.verifyMessage({ address, message, signature })).toBe(true);
  expect(await chain.publicClient.verifyMessage({ address, message: "another", signature })).toBe(false);
  for (const [name, typedData] of Object.entries(typedDataCases)) {
    const signature = await account.signTypedData(typedData);
    expect(await chain.publicClient.verifyTypedData({ address, signature, ...typedData }), name).toBe(true);
    const elsewhere = { ...typedData, domain: { ...typedData.domain, name: "Other" } };
    expect(await chain.publicClient.verifyTypedData({ address, signature, ...elsewhere }), name).toBe(false);
  }
}

describe.each(entryPointVersions)("on EntryPoint %s", (entryPointVersion) => {
  test.each([
    ["a local owner", () => create({ entryPointVersion })],
    ["a JSON-RPC owner", async () => create({ entryPointVersion, owner: await createJsonRpcWallet(chain, 1) })],
    ["a contract owner", async () => create({ entryPointVersion, owner: await deploy(await create()) })],
    [
      "a validator's sole owner",
      async () => withValidator(await toOwnableValidator({ owner: randomKey() }), entryPointVersion),
    ],
    [
      "a key and a contract among a validator's owners",
      async () => {
        const owners = [await deploy(await create()), randomAddress(), randomKey()];
        return withValidator(await toOwnableValidator({ owners, threshold: 2 }), entryPointVersion);
      },
    ],
  ])("messages and typed data by %s verify before and after deployment", async (_, createAccount) => {
    const account = await createAccount();
    await expectAllToVerify(account);
    await expectAllToVerify(await deploy(account));
  });
});

test("SIG-5: an undeployed account's signature verifies with no lasting effect, and later only for the current owner", async () => {
  const account = await create({ owner: chain.walletClient, salt: 5n });
  const { address } = account;
  const signatures = [await account.signMessage({ message }), await account.signTypedData(mail)];
  const verify = async () => [
    await chain.publicClient.verifyMessage({ address, message, signature: signatures[0] }),
    await chain.publicClient.verifyTypedData({ address, ...mail, signature: signatures[1] }),
  ];
  expect(signatures.map(isErc6492Signature)).toEqual([true, true]);
  expect(await verify()).toEqual([true, true]);
  expect(await chain.publicClient.getCode({ address })).toBeUndefined();

  await deploy(account);
  expect(await verify()).toEqual([true, true]);
  expect(isErc6492Signature(await account.signMessage({ message }))).toBe(false);

  const owner = randomKey();
  await transact({ to: address, data: encodeTransferOwnership(owner.address) });
  expect(await verify()).toEqual([false, false]);
  await expectAllToVerify(await create({ owner, address }));
});

test("SIG-3: the owner signs the digests of viem's own ERC-7739 encoder, under the domain that the account reports", async () => {
  const owner = randomKey();
  const account = await deploy(await create({ owner }));
  const reported = await chain.publicClient.getEip712Domain({ address: account.address });
  const verifierDomain = { ...reported.domain, salt: zeroHash };

  for (const [signature, hash] of [
    [await account.signMessage({ message }), erc7739.hashMessage({ message, verifierDomain })],
    [await account.signTypedData(mail), erc7739.hashTypedData({ ...mail, verifierDomain })],
  ]) {
    expect(slice(signature, 0, 20)).toBe(zeroAddress);
    expect(await recoverAddress({ hash, signature: slice(signature, 20, 85) })).toBe(owner.address);
  }
});

test("a signature is good for one account and one chain, though the key is shared", async () => {
  const owner = randomKey();
  const [first, second] = [await deploy(await create({ owner })), await deploy(await create({ owner, salt: 1n }))];
  const onAnotherChain = await create({ owner, client: { ...chain.publicClient, chain: { ...chain.chain, id: 1 } } });
  const ask = async (verifier, signer, signable) => {
    const signature = await (signable.message
      ? signer.signMessage(signable)
      : signer.signTypedData(signable.typedData));
    return chain.publicClient.verifyHash({ address: verifier.address, hash: hashSignable(signable), signature });
  };
  for (const signable of [
    { type: "message", message },
    { type: "typedData", typedData: mail },
  ]) {
    expect(await ask(first, first, signable)).toBe(true);
    expect(await ask(second, first, signable)).toBe(false);
    expect(await ask(first, onAnotherChain, signable)).toBe(false);
    expect(await ask(first, owner, signable)).toBe(false);
  }
});

test("a bare hash is signed by a local owner, and refused for a wallet", async () => {
  const hash = keccak256(stringToHex("order"));
  const account = await create();
  const signature = await account.sign({ hash });
  expect(await chain.publicClient.verifyHash({ address: account.address, hash, signature })).toBe(true);

  const byWallet = await create({ owner: await createJsonRpcWallet(chain, 1) });
  await expect(byWallet.sign({ hash })).rejects.toMatchObject({ code: "CANNOT_SIGN" });
});

test("a stub message signature is refused without a revert", async () => {
  const owners = [randomKey(), await deploy(await create())];
  for (const account of [await create(), await withValidator(await toOwnableValidator({ owners, threshold: 2 }))]) {
    await deploy(account);
    const stub = await account.getStubMessageSignature({ type: "typedData", typedData: mail });
    const answer = await chain.publicClient.readContract({
      address: account.address,
      abi: mortiseAccountAbi,
      functionName: "isValidSignature",
      args: [hashTypedData(mail), stub],
    });
    expect(answer).toBe("0xffffffff");
    expect(stub).toHaveLength((await account.signTypedData(mail)).length);
  }
});
