import { type Address, parseEther } from "viem";
import { privateKeyToAddress } from "viem/accounts";
import {
  type ContractCall,
  getPaymaster,
  preparePaymaster,
  preparePaymasterDeposit,
  toStakePaymasterCall,
} from "../../sdk/index.js";
import { CliError } from "../CliError.js";
import { developmentKey, keyIndexes } from "../chain/developmentKeys.js";
import type { LocalClients } from "../chain/localClients.js";
import { hasCode } from "../deploy/deployment.js";

const fullDeposit = parseEther("100");
const fullStake = parseEther("1");
const operatorBalance = parseEther("10000");

const paymasters = [
  { name: "verifyingPaymaster", kind: "verifying", entryPointVersion: "0.7" },
  { name: "tokenPaymaster", kind: "token", entryPointVersion: "0.7" },
  { name: "verifyingPaymasterV08", kind: "verifying", entryPointVersion: "0.8" },
  { name: "tokenPaymasterV08", kind: "token", entryPointVersion: "0.8" },
] as const;

/** Deploys, stakes and refills the four paymasters as far as they need it. The wallet client is their owner. */
export async function setUpPaymasters(clients: LocalClients): Promise<Record<string, Address>> {
  const { publicClient, walletClient, testClient } = clients;
  const owner = walletClient.account.address;
  const signer = privateKeyToAddress(developmentKey(keyIndexes.paymasterSigner));
  await testClient.setBalance({ address: owner, value: operatorBalance });

  async function send(call: ContractCall) {
    const hash = await walletClient.sendTransaction(call);
    const { status } = await publicClient.waitForTransactionReceipt({ hash });
    if (status !== "success") throw new CliError(`Transaction ${hash}, which sets up a paymaster, reverted.`);
  }

  const found: Record<string, Address> = {};
  for (const { name, ...which } of paymasters) {
    const { paymaster, call } = await preparePaymaster(publicClient, { ...which, owner, signer });
    if (!(await hasCode(walletClient, paymaster))) await send(call);
    const { deposit, stake } = await getPaymaster(publicClient, { paymaster });
    if (stake === 0n) await send(toStakePaymasterCall({ paymaster, amount: fullStake }));
    if (deposit < fullDeposit / 2n) {
      await send(await preparePaymasterDeposit(publicClient, { paymaster, amount: fullDeposit - deposit }));
    }
    found[name] = paymaster;
  }
  return found;
}
