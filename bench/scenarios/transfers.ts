import { type Address, encodeFunctionData, erc20Abi, parseAbi, parseEther } from "viem";
import { type AnvilClient, addressFor, type Call, deploy, transact } from "../../test/peers/client.js";
import { builtArtifact } from "../artifacts.js";
import type { Action } from "./scenario.js";

export const HOLDING = parseEther("1");
const AMOUNT = parseEther("0.1");
const RECIPIENT = addressFor("recipient");
const mintAbi = parseAbi(["function mint(address to, uint256 amount)"]);

export async function nativeTransfer(client: AnvilClient, account: Address): Promise<Action> {
  for (const address of [account, RECIPIENT]) await client.setBalance({ address, value: HOLDING });
  return {
    calls: [{ to: RECIPIENT, value: AMOUNT }],
    hasTakenEffect: async () => (await client.getBalance({ address: RECIPIENT })) === HOLDING + AMOUNT,
  };
}

/** Deploys the token, and gives some of it to each recipient. */
export async function stageToken(client: AnvilClient, recipients: readonly Address[] = [RECIPIENT]) {
  const token = await deploy(client, builtArtifact("BenchToken"));
  for (const recipient of recipients) await mint(client, token, recipient, HOLDING);
  return { token, recipients };
}

export type TokenStage = Awaited<ReturnType<typeof stageToken>>;

/** One transfer to each recipient. The account keeps a balance, as emptying it would earn a refund. */
export async function tokenTransfers(
  client: AnvilClient,
  account: Address,
  { token, recipients }: TokenStage,
): Promise<Action> {
  await mint(client, token, account, HOLDING * BigInt(recipients.length));
  return {
    calls: recipients.map((recipient) => transferCall(token, recipient)),
    async hasTakenEffect() {
      const balances = await Promise.all(recipients.map((recipient) => balanceOf(client, token, recipient)));
      return balances.every((balance) => balance === HOLDING + AMOUNT);
    },
  };
}

export function transferCall(token: Address, recipient: Address): Call {
  return {
    to: token,
    data: encodeFunctionData({ abi: erc20Abi, functionName: "transfer", args: [recipient, AMOUNT] }),
  };
}

export function balanceOf(client: AnvilClient, token: Address, holder: Address): Promise<bigint> {
  return client.readContract({ address: token, abi: erc20Abi, functionName: "balanceOf", args: [holder] });
}

export async function mint(client: AnvilClient, token: Address, holder: Address, amount: bigint): Promise<void> {
  await transact(client, { to: token, data: encodeFunctionData({ abi: mintAbi, args: [holder, amount] }) });
}
