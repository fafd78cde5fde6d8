// What a user does after a recovery, through the bundler, as docs/recovery.md tells it.
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { transact } from "../../../test/email/accounts.js";
import { createEmailGuardian } from "../../../test/email/guardian.js";
import { createFundedAccount, payOneWei, randomAddress, randomKey, send } from "../../../test/support/accounts.js";
import { createPasskey } from "../../../test/support/passkeys.js";
import { startStack, type TestStack } from "../../../test/support/stack.js";
import * as sdk from "../index.js";

let stack: TestStack;
let client: TestStack["publicClient"];
beforeAll(async () => {
  stack = await startStack();
  client = stack.publicClient;
});
afterAll(() => stack?.stop());

async function enrolGuardian(account) {
  const guardian = randomKey();
  const settings = { account: account.address, guardians: [guardian.address], threshold: 1, gracePeriod: 0 };
  await send(stack, { account, calls: sdk.toEnableSocialRecoveryCalls(settings) });
  return async (newOwner) => {
    const request = await sdk.prepareSocialRecovery(client, { account: account.address, newOwner });
    const signatures = [await sdk.signSocialRecovery({ request, guardian })];
    await transact(stack, sdk.toSubmitSocialRecoveryCall({ request, signatures, execute: true }));
    await transact(stack, sdk.toFinalizeSocialRecoveryCall(request));
  };
}

async function enrolMailbox(account) {
  const guardian = createEmailGuardian(client, account.address);
  await send(stack, { account, calls: await sdk.getEnableEmailRecoveryCalls(client, guardian.settings) });
  await transact(stack, await guardian.accept());
  return async (newOwner) => {
    const { request, call } = await guardian.vote(newOwner);
    await transact(stack, call);
    await transact(stack, await sdk.getCompleteEmailRecoveryCall(client, request));
  };
}

const freshOwners = {
  async address() {
    const owner = randomKey();
    return { newOwner: owner.address, signer: { owner } };
  },
  async set() {
    const [alice, bob, carol] = [randomKey(), randomKey(), randomAddress()];
    const validator = await sdk.toOwnableValidator({ owners: [alice, bob, carol], threshold: 2 });
    return { newOwner: { owners: [carol, bob.address, alice.address], threshold: 2 }, signer: { validator } };
  },
  async passkey() {
    const owner = createPasskey();
    return { newOwner: owner, signer: { owner } };
  },
};

async function grantSession(account) {
  const key = randomKey();
  const session = await sdk.grantPermissions(account, {
    key: key.address,
    expirySec: Math.floor(Date.now() / 1000) + 86_400,
    permissions: [
      { type: "native-token-transfer", data: { allowance: 10n } },
      { type: "gas-limit", data: { limit: 10n ** 18n } },
    ],
  });
  return sdk.toSessionAccount({ client, session, key });
}

const refusalOf = (sending: Promise<unknown>) =>
  sending.then(
    () => "It was sent.",
    (error) => sdk.toMortiseError(error).code,
  );

/** Signs now and sends later, so that the chain decides and not the SDK's own checks. */
async function signForLater(account) {
  const operation = await stack.bundlerClient.prepareUserOperation({
    account,
    calls: [{ to: randomAddress(), value: 1n }],
  });
  const signature = await account.signUserOperation(operation);
  const entryPointAddress = account.entryPoint.address;
  return () =>
    stack.bundlerClient.sendUserOperation({ ...operation, account: undefined, entryPointAddress, signature });
}

describe.each([
  { way: "guardians", enrol: enrolGuardian, entryPointVersion: "0.7" },
  { way: "email", enrol: enrolMailbox, entryPointVersion: "0.8" },
])("by $way, on EntryPoint $entryPointVersion", ({ enrol, entryPointVersion }) => {
  let account: sdk.MortiseAccount;
  let recoverTo: (newOwner: sdk.RecoveryOwner) => Promise<void>;
  beforeAll(async () => {
    account = await createFundedAccount(stack, { entryPointVersion });
    recoverTo = await enrol(account);
  });

  async function handOver(kind) {
    const { newOwner, signer } = await freshOwners[kind]();
    await recoverTo(newOwner);
    account = await sdk.toMortiseAccount({ client, address: account.address, entryPointVersion, ...signer });
  }

  // A kind comes twice, since its validator must then forget the earlier keys. AA23 is a validator that is gone.
  test.each([
    ["set", "AA24"],
    ["set", "AA24"],
    ["passkey", "AA23"],
    ["passkey", "AA24"],
    ["address", "AA23"],
  ])("REC-8: the new %s sends an operation, and the last owner's fails with %s", async (kind, code) => {
    const sendAsLastOwner = await signForLater(account);
    await handOver(kind);
    expect(await refusalOf(sendAsLastOwner())).toBe(code);
    expect(await payOneWei(stack, account)).toBe(1n);
  });

  test("REC-8: old sessions, used or not, stay dead when the new owner grants one", async () => {
    const [used, unused] = [await grantSession(account), await grantSession(account)];
    expect(await payOneWei(stack, used)).toBe(1n);
    const signed = [await signForLater(used), await signForLater(unused)];
    await handOver("address");
    expect(await payOneWei(stack, await grantSession(account))).toBe(1n);

    for (const sendNow of signed) expect(await refusalOf(sendNow())).toMatch(/^AA2[34]$/);
    for (const session of [used, unused]) expect(await refusalOf(payOneWei(stack, session))).toBe("SESSION_REVOKED");
  });
});

test("REC-8: a recovered EIP-7702 account is opened like any other, and warns of its own key", async () => {
  const lost = await createFundedAccount(stack, { eip7702: true, entryPointVersion: "0.8" });
  const { address } = lost;
  const owner = randomKey();
  await (await enrolMailbox(lost))(owner.address);
  expect(await refusalOf(payOneWei(stack, lost))).toBe("AA24");
  expect(await payOneWei(stack, await sdk.toMortiseAccount({ client, address, owner, entryPointVersion: "0.8" }))).toBe(
    1n,
  );
  expect((await sdk.getRemainingAccess(client, { address })).warnings[0].code).toBe("EOA_KEY_REMAINS");
});
