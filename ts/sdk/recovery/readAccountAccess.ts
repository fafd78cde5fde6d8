import { type Address, type Client, parseAbi } from "viem";
import { readContract } from "viem/actions";
import { readConfiguration } from "../configuration/getAccountConfiguration.js";
import { readModuleList } from "./moduleLists.js";
import { ifAnswered, isMortiseId, readAccountId } from "./probes.js";

/** The keys and modules that can act for an account, whoever made it. */
export type AccountAccess = {
  kind: "mortise" | "safe" | "erc7579";
  /** Mortise's built-in owner, or a Safe's own owners. */
  owners: Address[];
  /** Modules that can approve operations. */
  validators: Address[];
  /** Modules that can move funds with no signature: ERC-7579 executors and Safe modules. */
  executors: Address[];
  /** Mortise only: hooks, and the modules that serve functions on the account. */
  otherModules: Address[];
  /** False where the account has no way to list its modules. */
  isComplete: boolean;
};

const abi = parseAbi(["function getOwners() view returns (address[])"]);

export async function readAccountAccess(client: Client, address: Address): Promise<AccountAccess> {
  const accountId = await readAccountId(client, address);
  if (isMortiseId(accountId)) return readMortise(client, address);

  const [owners, safeModules, validators, executors] = await Promise.all([
    ifAnswered(readContract(client, { address, abi, functionName: "getOwners" })),
    readModuleList(client, address, "getModulesPaginated"),
    readModuleList(client, address, "getValidatorsPaginated"),
    readModuleList(client, address, "getExecutorsPaginated"),
  ]);
  const listsErc7579Modules = validators !== undefined && executors !== undefined;
  return {
    kind: safeModules ? "safe" : "erc7579",
    owners: [...(owners ?? [])],
    validators: validators ?? [],
    executors: [...(safeModules ?? []), ...(executors ?? [])],
    otherModules: [],
    isComplete: listsErc7579Modules || (safeModules !== undefined && accountId === undefined),
  };
}

async function readMortise(client: Client, address: Address): Promise<AccountAccess> {
  const { owner, validations, executors, routes, hooks } = await readConfiguration(client, address);
  const modulesOf = (entries: readonly { address: Address }[]) => [...new Set(entries.map((entry) => entry.address))];
  return {
    kind: "mortise",
    owners: owner ? [owner] : [],
    validators: modulesOf(validations),
    executors: modulesOf(executors),
    otherModules: modulesOf([...routes, ...hooks]),
    isComplete: true,
  };
}
