import { concat, hexToBigInt, hexToString, http, keccak256, numberToHex, size, slice } from "viem";
import { createBundlerClient } from "viem/account-abstraction";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import {
  callSelf,
  createFundedAccount,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { createDevice, createPasskey } from "../../../test/support/passkeys.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import { addresses } from "../../bindings/addresses.js";
import * as sdk from "../index.js";
import {
  encodeAddPasskey,
  encodeInstallModule,
  encodeInstallValidation,
  encodeRemovePasskey,
  encodeSetDid,
  estimateUserOpGas,
  getAccountConfiguration,
  getAccountState,
  getPasskeys,
  getSmartAccountAddress,
  getUserOpReceipt,
  sendUserOp,
  signUserOp,
  toMortiseAccount,
  toPasskeyValidator,
  waitForReceipt,
} from "../index.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

const message = "Hello";
const typedData = {
  domain: { name: "App", chainId: 1 },
  types: { Note: [{ name: "text", type: "string" }] },
  primaryType: "Note",
  message: { text: message },
};
const verifies = async (account, address = account.address) =>
  stack.publicClient.verifyMessage({ address, message, signature: await account.signMessage({ message }) });
const coordinates = ({ publicKey }) => ({ pubKeyX: slice(publicKey, 0, 32), pubKeyY: slice(publicKey, 32) });

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  test("a passkey-only account is created and used through the bundler", async () => {
    const account = await createFundedAccount(stack, { owner: createPasskey(), entryPointVersion });
    expect(await payOneWei(stack, account)).toBe(1n);
    expect(await payOneWei(stack, account)).toBe(1n);
    expect(await getAccountConfiguration(stack.publicClient, account)).toMatchObject({
      owner: undefined,
      validations: [{ address: addresses.passkeyValidator, isRoot: true }],
    });
  });

  test("the step-by-step flow predicts, estimates, signs, sends and reads back", async () => {
    const owner = createPasskey();
    const account = await createFundedAccount(stack, { owner, salt: 1n, entryPointVersion });
    const bundler = createBundlerClient({ account, transport: http(stack.bundlerUrl) });
    const sender = await getSmartAccountAddress(stack.publicClient, {
      ...coordinates(owner),
      salt: 1,
      entryPointVersion,
    });
    expect(sender).toBe(account.address);
    const readState = () => getAccountState(stack.publicClient, { account: sender, entryPointVersion });
    const before = await readState();
    expect(before).toMatchObject({ isActive: false, did: undefined, pubKeyX: undefined });

    const did = keccak256("0x01");
    const draft = {
      sender,
      nonce: before.nonce,
      ...(await account.getFactoryArgs()),
      callData: await account.encodeCalls([{ to: addresses.didRegistry, data: encodeSetDid(did) }]),
      callGasLimit: "0x0",
      verificationGasLimit: "0x0",
      preVerificationGas: "0x0",
      maxFeePerGas: numberToHex(10_000_000_000n),
      maxPriorityFeePerGas: numberToHex(2_000_000_000n),
      signature: "0x",
    };
    const { callGasLimit, verificationGasLimit, preVerificationGas } = await estimateUserOpGas(bundler, draft);
    const userOp = { ...draft, callGasLimit, verificationGasLimit, preVerificationGas };
    const { signature, user_op_hash } = await signUserOp(account, userOp);
    expect(await getUserOpReceipt(bundler, user_op_hash)).toBeNull();
    expect(await sendUserOp(bundler, { ...userOp, signature })).toBe(user_op_hash);
    const receipt = await waitForReceipt(bundler, user_op_hash, { interval: 50 });
    expect(receipt).toMatchObject({ success: true, actualGasUsed: expect.stringMatching(/^0x/) });
    expect(await readState()).toEqual({
      isActive: true,
      did,
      nonce: numberToHex(BigInt(before.nonce) + 1n),
      ...coordinates(owner),
    });
  });
});

test("SIG-9: a passkey-only account works on a chain without the precompile", async () => {
  const prague = await startStack({ anvilArgs: ["--hardfork", "prague"] });
  try {
    const account = await createFundedAccount(prague, { owner: createPasskey() });
    expect(await payOneWei(prague, account)).toBe(1n);
    expect(await payOneWei(prague, account)).toBe(1n);
  } finally {
    await prague.stop();
  }
}, 60_000);

test("SIG-2, SIG-5: messages verify before and after deployment, and for one account only", async () => {
  const owner = createPasskey();
  const [account, sibling] = await Promise.all([0n, 1n].map((salt) => createFundedAccount(stack, { owner, salt })));
  expect(await verifies(account)).toBe(true);
  await Promise.all([payOneWei(stack, account), payOneWei(stack, sibling)]);
  const signature = await account.signTypedData(typedData);
  expect(await stack.publicClient.verifyTypedData({ ...typedData, address: account.address, signature })).toBe(true);
  expect(await verifies(account)).toBe(true);
  expect(await verifies(account, sibling.address)).toBe(false);
});

test("SIG-6: a high s is made low", async () => {
  const passkey = createPasskey();
  const order = 0xffffffff00000000ffffffffffffffffbce6faada7179e84f3b9cac2fc632551n;
  async function sign(parameters) {
    const { signature, ...rest } = await passkey.sign(parameters);
    const highS = numberToHex(order - hexToBigInt(slice(signature, 32, 64)), { size: 32 });
    return { ...rest, signature: concat([slice(signature, 0, 32), highS]) };
  }
  expect(await verifies(await createFundedAccount(stack, { owner: { ...passkey, sign } }))).toBe(true);
});

test("SIG-8: client data may have extra, reordered and non-ASCII fields, and the stub is no shorter", async () => {
  const toClientData = (challenge) => ({
    note: { type: "é€😀", challenge: "other" },
    origin: `android:apk-key-hash:${"b".repeat(43)}`,
    challenge,
    type: "webauthn.get",
    other_keys_can_be_added_here: "c".repeat(80),
  });
  const owner = createPasskey({ toClientData });
  expect(await payOneWei(stack, await createFundedAccount(stack, { owner }))).toBe(1n);
  const [validator, operation] = [toPasskeyValidator({ owner }), { hash: keccak256("0x") }];
  expect(size(await validator.stubOperation(operation))).toBeGreaterThan(
    size(await validator.signOperation(operation)),
  );
});

test("a browser's usual start of the client data stays out of the signature, but not out of the stub", async () => {
  const [validator, operation] = [toPasskeyValidator({ owner: createPasskey() }), { hash: keccak256("0x") }];
  const [signature, stub] = [await validator.signOperation(operation), await validator.stubOperation(operation)];
  expect(hexToString(slice(signature, 71 + 37))).toBe('https://wallet.example","crossOrigin":false}');
  expect(slice(signature, 65, 69)).toBe("0x00000000");
  expect(hexToString(stub)).toContain('"type":"webauthn.get"');
});

test("SIG-7: user verification is required unless the key says otherwise", async () => {
  const owner = createPasskey({ flags: 0x01 });
  await expect(verifies(await createFundedAccount(stack, { owner }))).rejects.toThrow("requires user verification");
  expect(
    await verifies(await createFundedAccount(stack, { owner: { ...owner, requiresUserVerification: false } })),
  ).toBe(true);
});

test("an added passkey finds its index, and a removed one is told so", async () => {
  const [first, second] = [createPasskey(), createPasskey()];
  const account = await createFundedAccount(stack, { owner: first });
  const to = addresses.passkeyValidator;
  await send(stack, { account, calls: [{ to, data: encodeAddPasskey({ passkey: second }) }] });
  const bySecond = await toMortiseAccount({ client: stack.publicClient, owner: second, address: account.address });
  await send(stack, { account: bySecond, calls: [{ to, data: encodeRemovePasskey({ index: 0 }) }] });

  expect(await getPasskeys(stack.publicClient, { account: account.address })).toMatchObject([
    { index: 1, x: coordinates(second).pubKeyX },
  ]);
  expect(await payOneWei(stack, bySecond)).toBe(1n);
  await expect(payOneWei(stack, account)).rejects.toThrow("is not among");
});

test.each([
  ["an ERC-7579 validator", 0, encodeInstallModule],
  [
    "ERC-6900 entity 0",
    0,
    (validator) => encodeInstallValidation({ ...validator, isGlobal: true, validatesSignatures: true }),
  ],
  [
    "ERC-6900 entity 7",
    7,
    (validator) => encodeInstallValidation({ ...validator, isGlobal: true, validatesSignatures: true }),
  ],
])("each of two passkeys signs for %s", async (_, entityId, encodeInstall) => {
  const [owner, a, b] = [randomKey(), createPasskey(), createPasskey()];
  const validators = [
    [a, b],
    [b, a],
  ].map(([owner, other]) => toPasskeyValidator({ owner, otherPasskeys: [other], entityId }));
  const accounts = await Promise.all(
    validators.map((validator) =>
      createFundedAccount(stack, { owner, validator, setupCalls: [encodeInstall(validator)] }),
    ),
  );
  expect(accounts[0].address).toBe(accounts[1].address);
  for (const account of accounts) expect(await verifies(account)).toBe(true);
  for (const account of accounts) expect(await payOneWei(stack, account)).toBe(1n);
});

test("bad input is refused by name", async () => {
  const owner = createPasskey();
  expect(() => toPasskeyValidator({ owner: randomKey() })).toThrow("`owner` must be a WebAuthn account");
  expect(() => toPasskeyValidator({ owner: { publicKey: randomAddress() } })).toThrow("must be 64 bytes");
  expect(() => toPasskeyValidator({ owner, otherPasskeys: [owner] })).toThrow("repeats a key");
  expect(() => encodeInstallModule(toPasskeyValidator({ owner, entityId: 1 }))).toThrow("`entityId` must be 0");
  expect(() => encodeRemovePasskey({ index: 16 })).toThrow("`index`");
  await expect(createFundedAccount(stack, { owner, eip7702: true })).rejects.toThrow("has no EOA");
  await expect(
    callSelf(stack, await createFundedAccount(stack, { owner: { publicKey: owner.publicKey } }), "0x"),
  ).rejects.toThrow("cannot sign");
});

describe("signing in", () => {
  test("finds the key by a second prompt, from a known one, or on chain", async () => {
    const { site, toAccount } = createDevice();
    const credential = await sdk.createPasskey({ name: "Ann", ...site });
    const account = await createFundedAccount(stack, { owner: toAccount(credential) });
    const prompts = vi.spyOn(site.credentials, "get");
    async function countPrompts(known?: sdk.PasskeyCredential[]) {
      prompts.mockClear();
      const found = await sdk.signInWithPasskey(stack.publicClient, { ...site, known });
      expect(found).toEqual({ credential, account: account.address });
      return prompts.mock.calls.length;
    }
    // Which of the two candidates is the key varies with the challenge.
    for (let round = 0; round < 6; round++) expect(await countPrompts([createPasskey()])).toBe(2);
    expect(await countPrompts([credential])).toBe(1);
    await payOneWei(stack, account);
    expect(await countPrompts()).toBe(1);
  });

  test("opens the account that the passkey was made for, before and after it takes over", async () => {
    const { site } = createDevice();
    const account = await createFundedAccount(stack);
    const credential = await sdk.createPasskey({ name: "Ann", account: account.address, ...site });
    const expected = { credential, account: account.address };
    expect(await sdk.signInWithPasskey(stack.publicClient, site)).toEqual(expected);

    const replacement = { account: account.address, passkey: credential };
    await send(stack, { account, calls: await sdk.getReplaceOwnerWithPasskeyCalls(stack.publicClient, replacement) });
    const prompts = vi.spyOn(site.credentials, "get");
    expect(await sdk.signInWithPasskey(stack.publicClient, site)).toEqual(expected);
    expect(prompts).toHaveBeenCalledOnce();
  });

  test("names what went wrong", async () => {
    const { site } = createDevice();
    await expect(sdk.signInWithPasskey(stack.publicClient, site)).rejects.toMatchObject({ code: "PASSKEY_DECLINED" });
    await expect(sdk.createPasskey({ name: "Ann" })).rejects.toMatchObject({ code: "PASSKEY_UNSUPPORTED" });
    await expect(sdk.createPasskey({ name: " ", ...site })).rejects.toMatchObject({ argument: "name" });
    vi.spyOn(site.credentials, "create").mockRejectedValue(new DOMException("Invalid domain.", "SecurityError"));
    await expect(sdk.createPasskey({ name: "Ann", ...site })).rejects.toMatchObject({ code: "PASSKEY_WRONG_DOMAIN" });
  });
});

describe("owners", () => {
  const owns = ({ address }, ...owners) =>
    Promise.all(owners.map((owner) => sdk.isOwnerOf(stack.publicClient, { account: address, owner })));
  const replace = async (account, passkey) => {
    const parameters = { account: account.address, passkey };
    await send(stack, { account, calls: await sdk.getReplaceOwnerWithPasskeyCalls(stack.publicClient, parameters) });
    return toMortiseAccount({ client: stack.publicClient, address: account.address, owner: passkey });
  };

  test.each(entryPointVersions)(
    "API-9: isOwnerOf agrees before and after deployment on %s",
    async (entryPointVersion) => {
      const [key, passkey] = [randomKey(), createPasskey()];
      for (const owner of [key, passkey]) {
        const account = await createFundedAccount(stack, { owner, entryPointVersion });
        const ask = () => owns(account, key, key.address, passkey, randomAddress(), createPasskey());
        const expected = [owner === key, owner === key, owner === passkey, false, false];
        expect(await ask()).toEqual(expected);
        await payOneWei(stack, account);
        expect(await ask()).toEqual(expected);
      }
      expect(await owns({ address: addresses.entryPoint }, key, passkey)).toEqual([false, false]);
    },
  );

  test("a replacement removes every other key that the old owner had set up", async () => {
    const [owner, spare, passkey] = [randomKey(), createPasskey(), createPasskey()];
    const account = await createFundedAccount(stack, { owner });
    const ownable = await sdk.toOwnableValidator({ owners: [owner], threshold: 1 });
    await callSelf(
      stack,
      account,
      encodeInstallModule(ownable),
      sdk.encodeSetRoot(ownable),
      encodeInstallModule(toPasskeyValidator({ owner: spare })),
      encodeInstallValidation({ ...toPasskeyValidator({ owner: spare, entityId: 1 }), isGlobal: true }),
    );
    expect(await owns(account, spare)).toEqual([false]);

    const replaced = await replace(account, passkey);
    expect(await getAccountConfiguration(stack.publicClient, account)).toMatchObject({
      owner: undefined,
      validations: [{ address: addresses.passkeyValidator, entityId: 0, isRoot: true }],
    });
    expect(await owns(account, owner, spare, passkey)).toEqual([false, false, true]);
    expect(await payOneWei(stack, replaced)).toBe(1n);
    await expect(payOneWei(stack, account)).rejects.toThrow(/AA24|[Ss]ignature/);
  });

  test("a passkey replaces the passkeys before it", async () => {
    const [first, second, third] = [createPasskey(), createPasskey(), createPasskey()];
    const account = await createFundedAccount(stack, { owner: first });
    const addition = { to: addresses.passkeyValidator, data: encodeAddPasskey({ passkey: second }) };
    await send(stack, { account, calls: [addition] });
    expect(await payOneWei(stack, await replace(account, third))).toBe(1n);
    expect(await owns(account, first, second, third)).toEqual([false, false, true]);
  });

  test("an EIP-7702 account's key is not said to be replaced", async () => {
    const account = await createFundedAccount(stack, { eip7702: true });
    await payOneWei(stack, account);
    await expect(replace(account, createPasskey())).rejects.toMatchObject({ argument: "account" });
  });
});
