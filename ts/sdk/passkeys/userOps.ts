import type { Address, BundlerRpcSchema, Chain, Client, Hash, Hex, Transport } from "viem";
import {
  formatUserOperation,
  type RpcEstimateUserOperationGasReturnType,
  type RpcUserOperation,
  type RpcUserOperationReceipt,
  type SmartAccount,
  waitForUserOperationReceipt,
} from "viem/account-abstraction";
import { getChainId } from "viem/actions";
import { getContracts } from "../account/contracts.js";
import { toOperationToSign } from "../account/operation.js";
import type { MortiseAccount } from "../account/toMortiseAccount.js";
import { assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** A user operation as JSON-RPC carries it, with every number in hex. */
export type UserOp = RpcUserOperation<"0.7">;

type Bundler = Client<Transport, Chain | undefined, SmartAccount | undefined, BundlerRpcSchema>;

export async function signUserOp(
  account: MortiseAccount,
  userOp: UserOp,
): Promise<{ signature: Hex; user_op_hash: Hash }> {
  const operation = formatUserOperation(userOp);
  const chainId = account.client.chain?.id ?? (await getChainId(account.client));
  const context = { chainId, contracts: getContracts(account.entryPoint.version), sender: account.address };
  const signature = await account.signUserOperation(operation);
  return { signature, user_op_hash: toOperationToSign(operation, context).hash };
}

/** An operation whose signature is "0x" is estimated with the stub of the client's `account`, which prompts nobody. */
export async function estimateUserOpGas(
  bundlerClient: Bundler,
  userOp: UserOp,
  entryPoint: Address = getEntryPoint(bundlerClient),
): Promise<RpcEstimateUserOperationGasReturnType> {
  const signature =
    userOp.signature === "0x"
      ? await bundlerClient.account?.getStubSignature(formatUserOperation(userOp))
      : userOp.signature;
  if (!signature) {
    throw new InvalidArgumentError("bundlerClient", "needs an `account` to estimate an operation with no signature.");
  }
  return bundlerClient.request({
    method: "eth_estimateUserOperationGas",
    params: [{ ...userOp, signature }, entryPoint],
  });
}

export function sendUserOp(
  bundlerClient: Bundler,
  userOp: UserOp,
  entryPoint: Address = getEntryPoint(bundlerClient),
): Promise<Hash> {
  return bundlerClient.request({ method: "eth_sendUserOperation", params: [userOp, entryPoint] }, { retryCount: 0 });
}

/** Null until the operation is included. */
export async function getUserOpReceipt(bundlerClient: Bundler, hash: Hash): Promise<RpcUserOperationReceipt | null> {
  assertBytes("hash", hash, 32);
  return bundlerClient.request({ method: "eth_getUserOperationReceipt", params: [hash] });
}

/** Both options are in milliseconds. `interval` defaults to the client's polling interval. */
export async function waitForReceipt(
  bundlerClient: Bundler,
  hash: Hash,
  { timeout = 120_000, interval }: { timeout?: number | undefined; interval?: number | undefined } = {},
): Promise<RpcUserOperationReceipt> {
  assertBytes("hash", hash, 32);
  await waitForUserOperationReceipt(bundlerClient, { hash, timeout, pollingInterval: interval });
  // viem has formatted its copy. The bundler's own is gone only if the block was reorganised away just now.
  return (await getUserOpReceipt(bundlerClient, hash)) ?? waitForReceipt(bundlerClient, hash, { timeout, interval });
}

function getEntryPoint({ account }: Bundler): Address {
  return (account ?? getContracts()).entryPoint.address;
}
