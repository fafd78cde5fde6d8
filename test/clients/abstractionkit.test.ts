// abstractionkit's SocialRecoveryModule, unmodified, given only our module's address and a loopback node.
import { SocialRecoveryModule } from "abstractionkit";
import { hashTypedData } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addresses } from "../../ts/bindings/addresses.js";
import { type AnvilClient, connect, keyFor, transact } from "../peers/client.js";
import { passTime, walletKinds } from "../recovery/social/wallets.js";
import { fund, randomAddress } from "../support/accounts.js";
import { startChain, type TestChain } from "../support/stack.js";

const threeDays = 3 * 86_400;
const kit = new SocialRecoveryModule(addresses.socialRecovery);
const [alice, bob, carol] = ["alice", "bob", "carol"].map(keyFor);

let chain: TestChain;
let client: AnvilClient;
let node: string;

beforeAll(async () => {
  chain = await startChain();
  node = chain.rpcUrl;
  client = await connect(node);
  await Promise.all([alice, bob].map(({ address }) => fund(chain, address)));
});
afterAll(() => chain?.stop());

const sendAs = (account, call) => client.sendTransactionSync({ account, ...call, throwOnReceiptRevert: true });

describe.each(walletKinds)("abstractionkit on $name", ({ create }) => {
  async function guardedWallet() {
    const wallet = await create(chain, client);
    await wallet.send(
      kit.createEnableModuleMetaTransaction(wallet.address),
      kit.createAddGuardianWithThresholdMetaTransaction(alice.address, 1n),
      kit.createAddGuardianWithThresholdMetaTransaction(bob.address, 1n),
      kit.createAddGuardianWithThresholdMetaTransaction(carol.address, 2n),
    );
    return wallet;
  }

  test("manages guardians", async () => {
    const { address, send } = await guardedWallet();
    expect(await kit.getGuardians(node, address)).toEqual([alice.address, bob.address, carol.address]);
    await send(kit.createChangeThresholdMetaTransaction(3n));
    expect(await kit.threshold(node, address)).toBe(3n);

    await send(await kit.createRevokeGuardianWithThresholdMetaTransaction(node, address, bob.address, 2n));
    await send(await kit.createRevokeGuardianWithThresholdMetaTransaction(node, address, alice.address, 1n));
    expect(await kit.guardiansCount(node, address)).toBe(1n);
    expect(await kit.isGuardian(node, address, alice.address)).toBe(false);
    expect(await kit.isGuardian(node, address, carol.address)).toBe(true);
  });

  test("recovers with guardians who confirm one by one", async () => {
    const { address, getOwners } = await guardedWallet();
    const newOwners = [randomAddress()];
    await sendAs(alice, kit.createConfirmRecoveryMetaTransaction(address, newOwners, 1, false));
    expect(await kit.hasGuardianApproved(node, address, alice.address, newOwners, 1)).toBe(true);
    expect(await kit.hasGuardianApproved(node, address, bob.address, newOwners, 1)).toBe(false);
    await sendAs(bob, kit.createConfirmRecoveryMetaTransaction(address, newOwners, 1, false));
    expect(await kit.getRecoveryApprovals(node, address, newOwners, 1)).toBe(2n);

    const { blockNumber } = await transact(client, kit.createExecuteRecoveryMetaTransaction(address, newOwners, 1));
    const executeAfter = (await client.getBlock({ blockNumber })).timestamp + BigInt(threeDays);
    expect(await kit.getRecoveryRequest(node, address)).toEqual({
      guardiansApprovalCount: 2n,
      newThreshold: 1n,
      executeAfter,
      newOwners,
    });
    const finalize = kit.createFinalizeRecoveryMetaTransaction(address);
    await expect(transact(client, finalize)).rejects.toThrow("reverted");
    await passTime(client, threeDays);
    await transact(client, finalize);
    expect(await getOwners()).toEqual(newOwners);
  });

  test("recovers with collected signatures, after the owner cancelled once", async () => {
    const { address, send, getOwners } = await guardedWallet();
    const newOwners = [randomAddress()];

    async function collect() {
      const data = await kit.getRecoveryRequestEip712Data(node, BigInt(client.chain.id), address, newOwners, 1n);
      const typedData = { ...data, primaryType: "ExecuteRecovery", message: data.messageValue };
      const nonce = await kit.nonce(node, address);
      expect(await kit.getRecoveryHash(node, address, newOwners, 1, nonce)).toBe(hashTypedData(typedData));
      const signatures = await Promise.all(
        [carol, bob].map(async (key) => ({ signer: key.address, signature: await key.signTypedData(typedData) })),
      );
      return kit.createMultiConfirmRecoveryMetaTransaction(address, newOwners, 1, signatures, true);
    }

    const cancelled = await collect();
    await transact(client, cancelled);
    await send(kit.createCancelRecoveryMetaTransaction());
    expect((await kit.getRecoveryRequest(node, address)).executeAfter).toBe(0n);
    await expect(transact(client, cancelled)).rejects.toThrow("reverted");

    await transact(client, await collect());
    await passTime(client, threeDays);
    await transact(client, kit.createFinalizeRecoveryMetaTransaction(address));
    expect(await getOwners()).toEqual(newOwners);
  });
});
