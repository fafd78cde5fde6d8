import { type Address, formatEther, type Hex, type TransactionReceipt } from "viem";
import {
  estimateGas,
  getBalance,
  prepareTransactionRequest,
  sendTransaction,
  waitForTransactionReceipt,
} from "viem/actions";
import { CliError } from "../CliError.js";
import type { DeployerClient } from "./deployment.js";

interface Call {
  to: Address;
  data?: Hex;
  value?: bigint;
}

/** Sends one transaction and waits for it. `purpose` completes "needs … ETH to". */
export async function sendAndConfirm(client: DeployerClient, purpose: string, call: Call): Promise<TransactionReceipt> {
  const { address } = client.account;
  // Nodes word a lack of funds in many ways, so estimate with neither fees nor value and do the sum here.
  const gas = await estimateGas(client, { account: address, to: call.to, data: call.data, prepare: false });
  const request = await prepareTransactionRequest(client, {
    ...call,
    gas,
    chain: client.chain,
    parameters: ["fees", "type"],
  });
  const cost = gas * (request.maxFeePerGas ?? request.gasPrice ?? 0n) + (call.value ?? 0n);
  const balance = await getBalance(client, { address });
  if (balance < cost) {
    throw new CliError(
      `The deployer ${address} has ${formatEther(balance)} ETH and needs up to ${formatEther(cost)} ETH to ${purpose}. ` +
        "Fund it and run the command again: what is already deployed is kept.",
    );
  }
  const hash = await sendTransaction(client, { ...request, account: client.account, chain: client.chain });
  return waitForTransactionReceipt(client, { hash });
}
