import { type Abi, type Address, createWalletClient, getAddress, type Hex, http, parseEther } from "viem";
import type { SendUserOperationParameters, SmartAccount } from "viem/account-abstraction";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { getReceiptError, type ToMortiseAccountParameters, toMortiseAccount } from "../../ts/sdk/index.js";
import { forgeArtifact } from "./forgeArtifact.js";
import type { TestChain, TestStack } from "./stack.js";

export const entryPointVersions = ["0.7", "0.8"] as const;

export const randomKey = () => privateKeyToAccount(generatePrivateKey());
export const randomAddress = () => randomKey().address;

export function fund({ testClient }: TestChain, address: Address) {
  return testClient.setBalance({ address, value: parseEther("10") });
}

/** An undeployed account with ten ether. It has a fresh owner unless `parameters` names one. */
export async function createFundedAccount(chain: TestChain, parameters: Partial<ToMortiseAccountParameters> = {}) {
  const account = await toMortiseAccount({ client: chain.publicClient, owner: randomKey(), ...parameters });
  await fund(chain, account.address);
  return account;
}

/** A wallet client for one of anvil's own accounts, which signs over JSON-RPC as a browser wallet does. */
export async function createJsonRpcWallet({ chain, rpcUrl }: TestChain, index: number) {
  const transport = http(rpcUrl);
  const account = (await createWalletClient({ transport }).getAddresses())[index];
  if (!account) throw new Error(`Anvil has no account ${index}.`);
  return createWalletClient({ account, chain, transport });
}

/** Waits for an operation, and throws if its calls failed. */
export async function confirm({ bundlerClient }: TestStack, hash: Hex | Promise<Hex>) {
  const receipt = await bundlerClient.waitForUserOperationReceipt({ hash: await hash });
  const error = getReceiptError(receipt);
  if (error) throw error;
  return receipt;
}

export function send(stack: TestStack, parameters: SendUserOperationParameters<undefined, SmartAccount>) {
  return confirm(stack, stack.bundlerClient.sendUserOperation(parameters));
}

export function callSelf(stack: TestStack, account: SmartAccount, ...calls: Hex[]) {
  return send(stack, { account, calls: calls.map((data) => ({ to: account.address, data })) });
}

/** Sends one wei to a fresh address through the bundler, and returns what arrived. */
export async function payOneWei(stack: TestStack, account: SmartAccount) {
  const to = randomAddress();
  await send(stack, { account, calls: [{ to, value: 1n }] });
  return stack.publicClient.getBalance({ address: to });
}

export async function deployArtifact(
  { walletClient, publicClient }: TestChain,
  { abi, bytecode }: { abi: unknown; bytecode: string },
  args: unknown[] = [],
) {
  const hash = await walletClient.deployContract({ abi: abi as Abi, bytecode: bytecode as Hex, args });
  const { contractAddress } = await publicClient.waitForTransactionReceipt({ hash });
  if (!contractAddress) throw new Error(`Transaction ${hash} deployed nothing.`);
  return { abi: abi as Abi, address: getAddress(contractAddress) };
}

/** Deploys a contract of test/mocks, as the Foundry suite compiled it. */
export function deployMock(chain: TestChain, name: string, args: unknown[] = []) {
  return deployArtifact(chain, forgeArtifact(`${name}.sol`, name), args);
}
