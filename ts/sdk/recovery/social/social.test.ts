import { concat, encodeFunctionData, hashTypedData, parseAbi } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { nexus } from "../../../../test/peers/accounts/nexus.js";
import { referenceAccount } from "../../../../test/peers/accounts/reference.js";
import { safe } from "../../../../test/peers/accounts/safe.js";
import { type AnvilClient, connect, keyFor, transact } from "../../../../test/peers/client.js";
import { buildOperation, fundDeposit, refusalOf, sendOperation } from "../../../../test/peers/operations.js";
import { PEER_ANVIL_ARGS, toSender } from "../../../../test/peers/peer.js";
import { createMortiseWallet, passTime, walletKinds } from "../../../../test/recovery/social/wallets.js";
import { fund, randomAddress, randomKey } from "../../../../test/support/accounts.js";
import { createPasskey } from "../../../../test/support/passkeys.js";
import { startChain, type TestChain } from "../../../../test/support/stack.js";
import { socialRecoveryModuleAbi as abi, mortiseAccountAbi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import * as sdk from "../../index.js";

const day = 86_400;
const module = { address: addresses.socialRecovery, abi };
const [alice, bob, carol] = ["alice", "bob", "carol"].map(keyFor);
const guardians = [alice.address, bob.address, carol.address];
const aCall = [{ to: alice.address }];

let chain: TestChain;
let client: AnvilClient;

beforeAll(async () => {
  chain = await startChain({ anvilArgs: PEER_ANVIL_ARGS });
  client = await connect(chain.rpcUrl);
  await fund(chain, alice.address);
});
afterAll(() => chain?.stop());

async function guardedWallet(settings = {}, create = createMortiseWallet) {
  const wallet = await create(chain, client);
  const defaults = { account: wallet.address, guardians, threshold: 2, gracePeriod: day };
  await wallet.send(...sdk.toEnableSocialRecoveryCalls({ ...defaults, ...settings }));
  return wallet;
}

async function toSubmission(request, signers = [alice, bob], execute = true) {
  const signatures = await Promise.all(signers.map((guardian) => sdk.signSocialRecovery({ request, guardian })));
  return sdk.toSubmitSocialRecoveryCall({ request, signatures, execute });
}

async function toRelayedCall(request, signers = [alice, bob]) {
  const signatures = await Promise.all(signers.map((guardian) => sdk.signRelayedRecovery({ request, guardian })));
  return sdk.toRelayedRecoveryCall({ request, signature: await sdk.packRelayedSignatures({ request, signatures }) });
}

async function start(account, newOwner) {
  await transact(client, await toSubmission(await sdk.prepareSocialRecovery(client, { account, newOwner })));
}

async function finalize(account) {
  await passTime(client, day);
  await transact(client, sdk.toFinalizeSocialRecoveryCall({ account }));
}

const refusal = (call) => expect(sdk.checkSocialRecoveryCall(client, call)).rejects;

describe.each(walletKinds)("on $name", ({ create }) => {
  test("changes the settings and reads them back", async () => {
    const { address: account, send } = await guardedWallet({ gracePeriod: undefined }, create);
    const before = await sdk.getSocialRecovery(client, { account });
    expect(before).toMatchObject({ guardians, threshold: 2, gracePeriod: 3 * day, pending: undefined });

    const dave = randomAddress();
    await send(
      sdk.toRemoveSocialGuardianCall({ guardians, guardian: carol.address.toLowerCase(), threshold: 1 }),
      sdk.toRemoveSocialGuardianCall({ guardians, guardian: alice.address, threshold: 1 }),
      sdk.toAddSocialGuardianCall({ guardian: dave, threshold: 1 }),
      sdk.toSetSocialThresholdCall({ threshold: 2 }),
      sdk.toSetGracePeriodCall({ gracePeriod: 60 }),
    );
    expect(await sdk.getSocialRecovery(client, { account })).toEqual({
      guardians: [bob.address, dave],
      threshold: 2,
      gracePeriod: 60,
      nonce: before.nonce + 5n,
    });
  });

  test("leaves nothing behind when it removes the module", async () => {
    const { address: account, send } = await guardedWallet({}, create);
    const enable = (args) => ({
      to: account,
      data: encodeFunctionData({ abi: mortiseAccountAbi, functionName: "enableModule", args }),
    });
    // A Safe lists a later module first, so ours then has a predecessor.
    if (create !== createMortiseWallet) await send(enable([randomAddress()]));
    await start(account, randomAddress());
    await send(...(await sdk.getDisableSocialRecoveryCalls(client, { account })));
    expect(await sdk.getSocialRecovery(client, { account })).toMatchObject({ guardians: [], pending: undefined });
    await expect(sdk.getDisableSocialRecoveryCalls(client, { account })).rejects.toThrow("with this module");
    await expect(start(account, randomAddress())).rejects.toMatchObject({ code: "RECOVERY_NOT_SET_UP" });
  });

  test("relays keys' and Mortise accounts' signatures, and acts at once without a grace period", async () => {
    const contracts = [await createMortiseWallet(chain, client), await createMortiseWallet(chain, client)];
    const signers = [alice, contracts[0].account, bob, contracts[1].account];
    const settings = { guardians: signers.map(({ address }) => address), threshold: 4, gracePeriod: 0 };
    const { address: account, getOwners } = await guardedWallet(settings, create);
    const request = await sdk.prepareRelayedRecovery(client, { account, newOwner: randomAddress() });
    await refusal(await toRelayedCall(request, signers.slice(1))).toThrow("has 3 approval(s) and needs 4");

    const call = await toRelayedCall(request, signers);
    await transact(client, call);
    expect(await getOwners()).toEqual([request.newOwner]);
    await refusal(call).toThrow("nonce has been used");
  });
});

test("recovers to two of three owners, with a guardian who calls and a Mortise account that signs", async () => {
  const friend = await createMortiseWallet(chain, client);
  const { address: account } = await guardedWallet({ guardians: [alice.address, friend.address] });
  const keys = [randomKey(), randomKey(), randomKey()];
  const newOwner = { owners: keys.map(({ address }) => address), threshold: 2 };
  const request = await sdk.prepareSocialRecovery(client, { account, newOwner });
  const args = [account, newOwner.owners, 2n, request.nonce];
  expect(await client.readContract({ ...module, functionName: "getRecoveryHash", args })).toBe(
    hashTypedData(sdk.getSocialRecoveryTypedData(request)),
  );

  const confirmation = sdk.toConfirmSocialRecoveryCall({ request, guardian: alice.address });
  await refusal({ ...confirmation, from: bob.address }).toMatchObject({ code: "RECOVERY_INVALID_APPROVAL" });
  await sdk.checkSocialRecoveryCall(client, { ...confirmation, from: alice.address });
  await client.sendTransactionSync({ account: alice, ...confirmation });
  expect(await sdk.getSocialRecoveryApprovers(client, request)).toEqual([alice.address]);
  await transact(client, await toSubmission(request, [friend.account], false));
  await transact(client, sdk.toExecuteSocialRecoveryCall({ request }));
  expect((await sdk.getSocialRecovery(client, { account })).pending).toMatchObject({ newOwner, approvals: 2 });

  await finalize(account);
  const validator = await sdk.toOwnableValidator({ owners: keys, threshold: 2 });
  await sendOperation(client, await sdk.toMortiseAccount({ client, address: account, validator }), aCall);
});

test("recovers to a passkey, which then sends an operation", async () => {
  const { address: account, account: lost } = await guardedWallet();
  const passkey = createPasskey();
  const request = await sdk.prepareSocialRecovery(client, { account, newOwner: passkey });
  await transact(client, await toSubmission(request, [carol, alice], false));
  await transact(client, sdk.toExecuteSocialRecoveryCall({ request }));
  const { pending } = await sdk.getSocialRecovery(client, { account });
  expect(pending.newOwner).toEqual({ publicKey: passkey.publicKey, requiresUserVerification: true });

  await finalize(account);
  await sendOperation(client, await sdk.toMortiseAccount({ client, address: account, owner: passkey }), aCall);
  expect(await refusalOf(client, await buildOperation(lost, aCall))).toBe("AA24 signature error");
});

test("says when a recovery can be finalized or replaced", async () => {
  const { address: account } = await guardedWallet();
  const call = sdk.toFinalizeSocialRecoveryCall({ account });
  await refusal(call).toMatchObject({ code: "RECOVERY_NOT_PENDING" });
  await start(account, randomAddress());

  const { executeAfter } = (await sdk.getSocialRecovery(client, { account })).pending;
  const date = `${new Date(executeAfter * 1000).toISOString().slice(0, 19)}Z`;
  const tooEarly = { code: "RECOVERY_TOO_EARLY", possibleAt: executeAfter, message: expect.stringContaining(date) };
  await refusal(call).toMatchObject(tooEarly);
  expect(await client.sendTransaction(call).catch(sdk.toSocialRecoveryError)).toMatchObject(tooEarly);
  const data = await client.call(call).catch((error) => error.walk().data);
  const ofOperation = new sdk.UserOperationError("EXECUTION_REVERTED", { reason: sdk.decodeRevertReason(data) });
  expect(sdk.toSocialRecoveryError(ofOperation)).toMatchObject(tooEarly);
  expect(sdk.toSocialRecoveryError(new Error("offline"))).toBeUndefined();

  const rival = await sdk.prepareSocialRecovery(client, { account, newOwner: randomAddress() });
  const alreadyPending = { code: "RECOVERY_ALREADY_PENDING", possibleAt: executeAfter + 7 * day };
  await refusal(await toSubmission(rival)).toMatchObject(alreadyPending);
  const unusable = { ...rival, newOwner: addresses.entryPoint };
  await refusal(await toSubmission(unusable)).toThrow(`InvalidNewOwner(${addresses.entryPoint})`);
});

test("a relayed request lapses on a cancel and at its deadline", async () => {
  const { address: account, send } = await guardedWallet();
  const prepare = () => sdk.prepareRelayedRecovery(client, { account, newOwner: randomAddress() });
  const cancelled = await toRelayedCall(await prepare());
  await sdk.checkSocialRecoveryCall(client, cancelled);
  await send(sdk.toCancelSocialRecoveryCall());
  await refusal(cancelled).toThrow("Sign a new one");

  const late = await toRelayedCall(await prepare());
  await passTime(client, 7 * day + 60);
  await refusal(late).toThrow("deadline passed");
  const past = sdk.prepareRelayedRecovery(client, { account, newOwner: alice.address, deadline: 1 });
  await expect(past).rejects.toThrow("`deadline` must be later");
});

test("relays a request that another client signed with a nonce of its own, unless that is burned", async () => {
  const { address: account, send } = await guardedWallet();
  const [newOwner, deadline] = [randomAddress(), 2 ** 39];
  const transferAbi = parseAbi(["function transferOwnership(address _wallet, address _newOwner)"]);
  const data = encodeFunctionData({ abi: transferAbi, args: [account, newOwner] });

  async function signElsewhere(nonce) {
    const fields = Object.entries({ wallet: "address", data: "bytes", nonce: "uint256", deadline: "uint256" });
    const typedData = {
      domain: { name: "RelayerKnobs", version: "1", chainId: client.chain.id, verifyingContract: module.address },
      types: { Transaction: fields.map(([name, type]) => ({ name, type })) },
      primaryType: "Transaction",
      message: { wallet: account, data, nonce, deadline },
    };
    const signers = [alice, bob, carol].sort((a, b) => Number(a.address) - Number(b.address));
    const signature = concat(await Promise.all(signers.map((signer) => signer.signTypedData(typedData))));
    const request = { module: module.address, chainId: client.chain.id, account, newOwner, nonce, deadline };
    return sdk.toRelayedRecoveryCall({ request, signature });
  }

  await send(sdk.toBurnRelayNonceCall({ nonce: 7n }));
  await refusal(await signElsewhere(7n)).toMatchObject({ code: "RECOVERY_REQUEST_LAPSED" });
  await transact(client, await signElsewhere(2n ** 255n + 7n));
  expect((await sdk.getSocialRecovery(client, { account })).pending).toMatchObject({ newOwner, approvals: 3 });
});

test.each([nexus, referenceAccount, safe])("recovers $name through its OwnableValidator", async (peer) => {
  const [lost, found] = [randomKey(), randomKey()];
  const { address: validator, initData: installData } = await sdk.toOwnableValidator({ owner: lost });
  const account = await (await peer.deploy(client))({ validator, installData, salt: 0n });
  const signedBy = (key) =>
    toSender(client, account, { validator, sign: (raw) => key.signMessage({ message: { raw } }) });
  await fundDeposit(client, account.address);
  await sendOperation(client, signedBy(lost), aCall);
  const { initData, ...executor } = sdk.toSocialRecoveryModule({ guardians, threshold: 2, gracePeriod: day });
  await sendOperation(client, signedBy(lost), [account.installModule({ ...executor, data: initData })]);

  const toPasskey = sdk.prepareSocialRecovery(client, { account: account.address, newOwner: createPasskey() });
  await expect(toPasskey).rejects.toThrow("Only a Mortise account takes a passkey");
  await start(account.address, found.address);
  await finalize(account.address);
  await sendOperation(client, signedBy(found), aCall);
  expect(await refusalOf(client, await buildOperation(signedBy(lost), aCall))).toBe("AA24 signature error");
});

describe("refuses", () => {
  const account = randomAddress();
  const enable = (changes) => () => sdk.toEnableSocialRecoveryCalls({ account, guardians, threshold: 2, ...changes });
  const request = { module: module.address, chainId: 1, account, newOwner: alice.address, nonce: 0n };
  const recoverTo = (newOwner) => () => sdk.getSocialRecoveryTypedData({ ...request, newOwner });
  const submit = (signatures) => () => sdk.toSubmitSocialRecoveryCall({ request, signatures });
  const remove = (guardian, threshold) => () => sdk.toRemoveSocialGuardianCall({ guardians, guardian, threshold });
  const byAlice = { signer: alice.address, signature: "0x01" };

  test.each([
    ["`guardians` must list 1 to 32", enable({ guardians: [] })],
    [`lists ${bob.address.toLowerCase()} twice`, enable({ guardians: [bob.address, bob.address.toLowerCase()] })],
    ["`guardians[1]` must not be the account", enable({ guardians: [bob.address, account] })],
    ["`threshold` must be a whole number from 1 to 3", enable({ threshold: 4 })],
    ["`gracePeriod` must be whole seconds", enable({ gracePeriod: 3 * day * 1000 })],
    ["`guardian` must be among", remove(account, 1)],
    ["`threshold` must be a whole number from 1 to 2", remove(bob.address, 3)],
    ["`newOwner` must not be the account", recoverTo(account)],
    ["`newOwner` must be an address, `{ owners", recoverTo(alice)],
    ["`newOwner.threshold` must be", recoverTo({ owners: guardians, threshold: 0 })],
    ["`signatures` must list 1 to 32", submit([])],
    [`\`signatures\` lists ${alice.address} twice`, submit([byAlice, byAlice])],
  ])("%s", (message, act) => {
    expect(act).toThrow(message);
  });

  test("a module that is not deployed", async () => {
    const reading = sdk.getSocialRecovery(client, { account, module: randomAddress() });
    await expect(reading).rejects.toMatchObject({ code: "NOT_DEPLOYED" });
  });
});
