import { setTimeout as sleep } from "node:timers/promises";
import {
  type Abi,
  type Address,
  concat,
  createTestClient,
  encodeDeployData,
  getAddress,
  getCreate2Address,
  type Hex,
  http,
  keccak256,
  parseEther,
  publicActions,
  slice,
  type TransactionReceipt,
  TransactionReceiptNotFoundError,
  toHex,
  walletActions,
  zeroHash,
} from "viem";
import { type PrivateKeyAccount, privateKeyToAccount } from "viem/accounts";
import { foundry } from "viem/chains";

const CREATE2_DEPLOYER = "0x4e59b44847b379578588920cA78FbF26c0B4956C";
// Enough for the largest peer, and fixed so that no transaction waits for an estimate.
const TRANSACTION_GAS = 12_000_000n;

/** The same key for the same label on every run. */
export function keyFor(label: string): PrivateKeyAccount {
  return privateKeyToAccount(keccak256(toHex(label)));
}

/** The same address for the same label on every run. Nobody has its key. */
export function addressFor(label: string): Address {
  return getAddress(slice(keccak256(toHex(label)), 12));
}

/** A client for anvil, with a funded sender of its own. */
export async function connect(rpcUrl: string) {
  const account = keyFor("transaction sender");
  const client = createTestClient({ account, chain: foundry, mode: "anvil", transport: http(rpcUrl) })
    .extend(publicActions)
    .extend(walletActions);
  await client.setBalance({ address: account.address, value: parseEther("1000") });
  return client;
}

export type AnvilClient = Awaited<ReturnType<typeof connect>>;

export type Call = { to: Address; value?: bigint; data?: Hex };

export async function transact(client: AnvilClient, call: Call): Promise<TransactionReceipt> {
  const receipt = await receiptOf(client, await client.sendTransaction({ ...call, gas: TRANSACTION_GAS }));
  if (receipt.status !== "success") throw new Error(`The transaction to ${call.to} reverted.`);
  return receipt;
}

/** Asks by hash: `eth_sendRawTransactionSync` can time out on a busy anvil, and block numbers repeat after a revert. */
async function receiptOf(client: AnvilClient, hash: Hex): Promise<TransactionReceipt> {
  for (const deadline = Date.now() + 60_000; ; await sleep(2)) {
    try {
      return await client.getTransactionReceipt({ hash });
    } catch (error) {
      if (!(error instanceof TransactionReceiptNotFoundError) || Date.now() > deadline) throw error;
    }
  }
}

/** Deploys by CREATE2 unless already there, so that an address does not depend on what was deployed before. */
export async function deploy(
  client: AnvilClient,
  contract: { bytecode: Hex; abi?: Abi; args?: readonly unknown[]; salt?: Hex },
): Promise<Address> {
  const { bytecode, abi = [], args, salt = zeroHash } = contract;
  const initCode = encodeDeployData({ abi, bytecode, args });
  const address = getCreate2Address({ from: CREATE2_DEPLOYER, salt, bytecode: initCode });
  const isDeployed = await client.getCode({ address });
  if (!isDeployed) await transact(client, { to: CREATE2_DEPLOYER, data: concat([salt, initCode]) });
  return address;
}
