import { type Address, concat, encodeFunctionData, type Hex, pad, zeroAddress, zeroHash } from "viem";
import { encodeCalls, getRemainingAccess, toMortiseAccount } from "../../ts/sdk/index.js";
import { publishedArtifact } from "../peers/artifacts.js";
import { deployArtifact } from "../support/accounts.js";
import type { TestChain } from "../support/stack.js";

type Call = { to: Address; data: Hex };

export type TestAccount = { address: Address; run(...calls: Call[]): Promise<void>; getOwners(): Promise<unknown> };

const safeArtifacts = "@safe-global/safe-contracts/build/artifacts/contracts";

/** Sends from the chain's wallet, which also owns every account here. */
export async function transact({ walletClient, publicClient }: TestChain, { to, data }: Call): Promise<void> {
  const { status } = await publicClient.waitForTransactionReceipt({
    // An estimate made in the same second as the last vote misses the cost of writing a later expiry.
    hash: await walletClient.sendTransaction({ to, data, gas: 3_000_000n }),
  });
  if (status !== "success") throw new Error(`The call to ${to} reverted.`);
}

let salt = 0n;

export async function createMortiseAccount(chain: TestChain): Promise<TestAccount> {
  const { publicClient: client, walletClient } = chain;
  const account = await toMortiseAccount({ client, owner: walletClient.account, salt: salt++ });
  const { factory = zeroAddress, factoryData = "0x" } = await account.getFactoryArgs();
  await transact(chain, { to: factory, data: factoryData });
  const { address } = account;
  return {
    address,
    run: (...calls) => transact(chain, { to: address, data: encodeCalls(calls) }),
    getOwners: async () => (await getRemainingAccess(client, { address })).owners,
  };
}

export async function createSafe(chain: TestChain): Promise<TestAccount> {
  const owner = chain.walletClient.account.address;
  const { abi, address: singleton } = await deployArtifact(
    chain,
    publishedArtifact(`${safeArtifacts}/Safe.sol/Safe.json`),
  );
  const proxy = publishedArtifact(`${safeArtifacts}/proxies/SafeProxy.sol/SafeProxy.json`);
  const { address } = await deployArtifact(chain, proxy, [singleton]);
  const write = (functionName: string, ...args: unknown[]) =>
    transact(chain, { to: address, data: encodeFunctionData({ abi, functionName, args }) });
  await write("setup", [owner], 1n, zeroAddress, "0x", zeroAddress, zeroAddress, 0n, zeroAddress);

  // A Safe takes this in place of the signature of an owner who sends the transaction.
  const approval = concat([pad(owner), zeroHash, "0x01"]);
  return {
    address,
    async run(...calls) {
      for (const { to, data } of calls) {
        await write("execTransaction", to, 0n, data, 0, 0n, 0n, 0n, zeroAddress, zeroAddress, approval);
      }
    },
    getOwners: () => chain.publicClient.readContract({ address, abi, functionName: "getOwners" }),
  };
}
