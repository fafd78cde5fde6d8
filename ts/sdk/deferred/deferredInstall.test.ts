import { afterAll, beforeAll, describe, expect, test } from "vitest";
import {
  callSelf,
  createFundedAccount,
  deployMock,
  entryPointVersions,
  payOneWei,
  randomAddress,
  randomKey,
  send,
} from "../../../test/support/accounts.js";
import { createPasskey } from "../../../test/support/passkeys.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import {
  encodeCalls,
  encodeCancelDeferredInstall,
  encodeUninstallValidation,
  signDeferredInstall,
  toOwnableValidator,
  toPasskeyValidator,
  toSingleSignerValidation,
} from "../index.js";

let stack: TestStack;
beforeAll(async () => {
  stack = await startStack();
});
afterAll(() => stack?.stop());

const singleSigner = () => toSingleSignerValidation({ owner: randomKey(), entityId: 1 });
const calls = [{ to: randomAddress(), value: 1n }];

/** The holder of the new key knows only the public half of the owner. */
async function grant({ owner = randomKey(), validator, rights = {}, ...parameters }) {
  const root = await createFundedAccount(stack, { owner, ...parameters });
  const signed = await signDeferredInstall(root, { ...validator, isGlobal: true, ...rights });
  const deferredInstall = JSON.parse(JSON.stringify(signed));
  const holder = { ...parameters, owner: owner.address ?? { publicKey: owner.publicKey }, validator, deferredInstall };
  return { root, holder, account: await createFundedAccount(stack, holder) };
}

describe.each(entryPointVersions)("EntryPoint %s", (entryPointVersion) => {
  test.each([
    ["the owner", "undeployed", randomKey],
    ["the owner", "deployed", randomKey],
    ["a passkey", "undeployed", createPasskey],
    ["a passkey", "deployed", createPasskey],
  ])(
    "SIG-3: %s lets a hooked validation install itself, once, on an account that is %s",
    async (_, stage, createOwner) => {
      const hook = await deployMock(stack, "Mock6900Hook");
      const hooks = [
        { address: hook.address, entityId: 1, isForValidation: true, initData: "0x01" },
        { address: hook.address, entityId: 2 },
      ];
      const rights = { hooks, selectors: ["0x11111111", "0x22222222"] };
      const { root, account } = await grant({
        owner: createOwner(),
        validator: await singleSigner(),
        rights,
        entryPointVersion,
      });
      if (stage === "deployed") await payOneWei(stack, root);

      expect(await payOneWei(stack, account)).toBe(1n);
      expect(await account.encodeCalls(calls)).toBe(`0x8dd7712f${encodeCalls(calls).slice(2)}`);
      expect(await payOneWei(stack, account)).toBe(1n);
      expect(await stack.publicClient.readContract({ ...hook, functionName: "preCount" })).toBe(2n);
    },
  );
});

test.each([
  ["an ERC-7579 validator", () => toOwnableValidator({ owner: randomKey() })],
  ["a passkey at entity 0", () => toPasskeyValidator({ owner: createPasskey() })],
])("%s installs itself", async (_, createValidator) => {
  const { account } = await grant({ validator: await createValidator() });
  expect(await payOneWei(stack, account)).toBe(1n);
  expect(await payOneWei(stack, account)).toBe(1n);
});

test("MOD-3: a cancelled or spent install is void, and a new one works", async () => {
  const [owner, validator] = [randomKey(), await singleSigner()];
  const { root, account } = await grant({ owner, validator });
  await callSelf(stack, root, encodeCancelDeferredInstall(validator));
  await expect(payOneWei(stack, account)).rejects.toThrow("was cancelled");

  const renewed = (await grant({ owner, validator })).account;
  expect(await payOneWei(stack, renewed)).toBe(1n);
  await callSelf(stack, root, encodeUninstallValidation(validator));
  await expect(payOneWei(stack, renewed)).rejects.toThrow("was cancelled");
});

test("MOD-3: the account refuses an install that was changed after signing", async () => {
  const { holder } = await grant({ validator: await singleSigner() });
  const deferredInstall = { ...holder.deferredInstall, selectors: ["0x11111111"] };
  const account = await createFundedAccount(stack, { ...holder, deferredInstall });
  const gas = { callGasLimit: 100_000n, verificationGasLimit: 900_000n, preVerificationGas: 100_000n };
  await expect(send(stack, { account, calls, ...gas })).rejects.toThrow(/AA24|signature/i);
});

test("what cannot work is refused by name", async () => {
  const validator = await singleSigner();
  const { root, holder, account } = await grant({ validator });
  const other = await toSingleSignerValidation({ owner: randomKey(), entityId: 2 });
  await expect(createFundedAccount(stack, { ...holder, salt: 1n })).rejects.toThrow("`deferredInstall` is for");
  await expect(createFundedAccount(stack, { ...holder, validator: other })).rejects.toThrow("another validation");
  await expect(signDeferredInstall(root, { ...other, deadline: 1 })).rejects.toThrow("has passed");
  await expect(account.signMessage({ message: "Hello" })).rejects.toThrow("before its first operation");

  await payOneWei(stack, account);
  await expect(signDeferredInstall(root, validator)).rejects.toThrow("is installed");
  await expect(signDeferredInstall(account, other)).rejects.toThrow("not a root");
});
