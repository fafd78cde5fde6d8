import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { isContractRefusal, listCauses } from "../errors/causes.js";

/** An account lacks the functions of other kinds. It reverts, or its fallback answers with something else. */
export async function ifAnswered<reply>(read: Promise<reply>): Promise<reply | undefined> {
  try {
    return await read;
  } catch (error) {
    const isGarbled = !listCauses(error).some(({ name }) => name === "CallExecutionError");
    if (isContractRefusal(error) || isGarbled) return undefined;
    throw error;
  }
}

/** ERC-7579's `accountId`, which a plain Safe lacks. */
export function readAccountId(client: Client, address: Address): Promise<string | undefined> {
  return ifAnswered(readContract(client, { address, abi: mortiseAccountAbi, functionName: "accountId" }));
}

/** Safe's `isModuleEnabled`, which Mortise answers too. Any other account counts as not having the module. */
export async function isModuleEnabled(client: Client, address: Address, module: Address): Promise<boolean> {
  const read = readContract(client, {
    address,
    abi: mortiseAccountAbi,
    functionName: "isModuleEnabled",
    args: [module],
  });
  return (await ifAnswered(read)) ?? false;
}

export function isMortiseId(accountId: string | undefined): boolean {
  return accountId?.startsWith("mortise.") ?? false;
}

export async function isMortise(client: Client, address: Address): Promise<boolean> {
  return isMortiseId(await readAccountId(client, address));
}
