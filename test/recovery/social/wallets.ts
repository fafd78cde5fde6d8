// A Mortise account and a plain Safe 1.4.1 behind one face, each with one fresh owner.
import { type Address, concat, encodeFunctionData, type Hex, pad, parseAbi, zeroAddress, zeroHash } from "viem";
import { mortiseAccountAbi } from "../../../ts/bindings/abis.js";
import { publishedArtifact } from "../../peers/artifacts.js";
import { type AnvilClient, type Call, deploy, transact } from "../../peers/client.js";
import { type OperationSender, sendOperation } from "../../peers/operations.js";
import { createFundedAccount, randomKey } from "../../support/accounts.js";
import type { TestChain } from "../../support/stack.js";

export type Wallet = {
  address: Address;
  /** Makes the calls as the first owner. */
  send(...calls: Call[]): Promise<unknown>;
  getOwners(): Promise<readonly Address[]>;
};

const safeArtifacts = "@safe-global/safe-contracts/build/artifacts/contracts";

const safeAbi = parseAbi([
  "function createProxyWithNonce(address singleton, bytes initializer, uint256 saltNonce) returns (address)",
  "function setup(address[], uint256, address, bytes, address, address, uint256, address)",
  "function execTransaction(address, uint256, bytes, uint8, uint256, uint256, uint256, address, address, bytes)",
  "function getOwners() view returns (address[])",
]);

export async function createMortiseWallet(chain: TestChain, client: AnvilClient) {
  const account = await createFundedAccount(chain);
  const { address } = account;
  const send = (...calls: Call[]) => sendOperation(client, account as OperationSender, calls);
  const getOwners = async () => [await client.readContract({ address, abi: mortiseAccountAbi, functionName: "owner" })];
  await send({ to: client.account.address });
  return { address, send, getOwners, account };
}

async function createSafeWallet(chain: TestChain, client: AnvilClient): Promise<Wallet> {
  const owner = randomKey();
  await chain.testClient.setBalance({ address: owner.address, value: 10n ** 18n });
  const singleton = await deploy(client, publishedArtifact(`${safeArtifacts}/Safe.sol/Safe.json`));
  const factory = await deploy(
    client,
    publishedArtifact(`${safeArtifacts}/proxies/SafeProxyFactory.sol/SafeProxyFactory.json`),
  );
  const setup = encodeFunctionData({
    abi: safeAbi,
    functionName: "setup",
    args: [[owner.address], 1n, zeroAddress, "0x", zeroAddress, zeroAddress, 0n, zeroAddress],
  });
  const creation = { abi: safeAbi, functionName: "createProxyWithNonce", args: [singleton, setup, 0n] } as const;
  const { result: address } = await client.simulateContract({ address: factory, ...creation });
  await transact(client, { to: factory, data: encodeFunctionData(creation) });

  // To a Safe, this signature says that the owner is the sender.
  const signature: Hex = concat([pad(owner.address), zeroHash, "0x01"]);
  return {
    address,
    async send(...calls) {
      for (const { to, data = "0x" } of calls) {
        const args = [to, 0n, data, 0, 0n, 0n, 0n, zeroAddress, zeroAddress, signature] as const;
        const call = encodeFunctionData({ abi: safeAbi, functionName: "execTransaction", args });
        await client.sendTransactionSync({ account: owner, to: address, data: call, throwOnReceiptRevert: true });
      }
    },
    getOwners: () => client.readContract({ address, abi: safeAbi, functionName: "getOwners" }),
  };
}

export const walletKinds = [
  { name: "Mortise", create: createMortiseWallet },
  { name: "a plain Safe 1.4.1", create: createSafeWallet },
];

export async function passTime(client: AnvilClient, seconds: number): Promise<void> {
  await client.increaseTime({ seconds });
  await client.mine({ blocks: 1 });
}
