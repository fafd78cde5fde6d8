import { type Address, BaseError, formatGwei, type Hex, parseGwei, serializeTransaction } from "viem";
import { getBalance, getBlock, getTransactionCount, sendRawTransaction, waitForTransactionReceipt } from "viem/actions";
import { CliError } from "../CliError.js";
import { type DeployerClient, hasCode } from "./deployment.js";
import { sendAndConfirm } from "./sendAndConfirm.js";

export const create2Deployer: Address = "0x4e59b44847b379578588920cA78FbF26c0B4956C";

// The deployer has one address on every chain because one transaction creates it: it has no chain id, and a made-up
// signature that recovers to an address whose key nobody holds.
export const keylessSender: Address = "0x3fAB184622Dc19b6109349B94811493BF2a45362";
const gas = 100_000n;
const gasPrice = parseGwei("100");
const madeUpScalar: Hex = `0x${"22".repeat(32)}`;
const initCode: Hex = `0x604580600e600039806000f350fe7f${"ff".repeat(31)}e03601600081602082378035828234f58015156039578182fd5b8082525050506014600cf3`;
const serializedTransaction = serializeTransaction(
  { type: "legacy", nonce: 0, gas, gasPrice, data: initCode },
  { v: 27n, r: madeUpScalar, s: madeUpScalar },
);

/** Puts the CREATE2 deployer on a chain that lacks it. */
export async function deployCreate2Deployer(client: DeployerClient): Promise<void> {
  if ((await getTransactionCount(client, { address: keylessSender })) > 0) {
    throw cannotDeploy(`its one-time sender ${keylessSender} has already used its nonce`);
  }
  const { baseFeePerGas } = await getBlock(client);
  if (baseFeePerGas && baseFeePerGas > gasPrice) {
    throw cannotDeploy(`its transaction pays 100 gwei, and the base fee is ${formatGwei(baseFeePerGas)} gwei`);
  }

  // Ether sent to the keyless address never comes back, so pay only once the node's sole objection is the balance.
  const hash = await sendRawTransaction(client, { serializedTransaction }).catch(async (error: unknown) => {
    const reason = error instanceof BaseError ? error.details : String(error);
    const value = gas * gasPrice - (await getBalance(client, { address: keylessSender }));
    if (value <= 0n || !/funds|balance/i.test(reason)) {
      throw cannotDeploy(`the node refused its transaction, which has no chain id (${reason})`);
    }
    await sendAndConfirm(client, "pay for the CREATE2 deployer", { to: keylessSender, value });
    return sendRawTransaction(client, { serializedTransaction });
  });
  await waitForTransactionReceipt(client, { hash });
  if (!(await hasCode(client, create2Deployer))) throw cannotDeploy(`its transaction ${hash} failed`);
}

function cannotDeploy(reason: string): CliError {
  return new CliError(`This chain lacks the CREATE2 deployer ${create2Deployer}, and it cannot be added: ${reason}.`);
}
