import { type Address, formatEther, type Hex, type TransactionReceipt } from "viem";
import {
  estimateGas,
  getBalance,
  prepareTransactionRequest,
  sendTransaction,
  call as simulate,
  waitForTransactionReceipt,
} from "viem/actions";
import { CliError } from "../CliError.js";
import type { DeployerClient } from "./deployment.js";

/** EIP-7825. */
const transactionGasCap = 2n ** 24n;

interface Call {
  to: Address;
  data?: Hex;
  value?: bigint;
}

/** Sends one transaction and waits for it. `purpose` completes "needs … ETH to". */
export async function sendAndConfirm(client: DeployerClient, purpose: string, call: Call): Promise<TransactionReceipt> {
  const { address } = client.account;
  // Nodes word a lack of funds in many ways, so estimate with neither fees nor value and do the sum here.
  const gas = await findGas(client, call);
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

/** Hardhat's search for an estimate fails on a large deployment, by trying more gas than it lets a transaction have. */
async function findGas(client: DeployerClient, { to, data }: Call): Promise<bigint> {
  const trial = { account: client.account.address, to, data };
  try {
    return await estimateGas(client, { ...trial, prepare: false });
  } catch (error) {
    await simulate(client, { ...trial, gas: transactionGasCap }).catch(() => Promise.reject(error));
    return transactionGasCap;
  }
}
