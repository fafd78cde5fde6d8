import { type Address, type Client, isAddressEqual, parseAbi } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { readConfiguration } from "../configuration/getAccountConfiguration.js";
import { isContractRefusal, listCauses } from "../errors/causes.js";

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

const LIST_END = "0x0000000000000000000000000000000000000001";
const PAGE_SIZE = 100n;
const abi = parseAbi([
  "function getOwners() view returns (address[])",
  "function getModulesPaginated(address start, uint256 size) view returns (address[], address)",
  "function getValidatorsPaginated(address start, uint256 size) view returns (address[], address)",
  "function getExecutorsPaginated(address start, uint256 size) view returns (address[], address)",
]);

export async function readAccountAccess(client: Client, address: Address): Promise<AccountAccess> {
  const accountId = await ifAnswered(
    readContract(client, { address, abi: mortiseAccountAbi, functionName: "accountId" }),
  );
  if (accountId?.startsWith("mortise.")) return readMortise(client, address);

  const [owners, safeModules, validators, executors] = await Promise.all([
    ifAnswered(readContract(client, { address, abi, functionName: "getOwners" })),
    readList(client, address, "getModulesPaginated"),
    readList(client, address, "getValidatorsPaginated"),
    readList(client, address, "getExecutorsPaginated"),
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

async function readList(
  client: Client,
  address: Address,
  functionName: "getModulesPaginated" | "getValidatorsPaginated" | "getExecutorsPaginated",
): Promise<Address[] | undefined> {
  const entries: Address[] = [];
  for (let start: Address = LIST_END; ; ) {
    const reply: readonly [readonly Address[], Address] | undefined = await ifAnswered(
      readContract(client, { address, abi, functionName, args: [start, PAGE_SIZE] }),
    );
    if (!reply) return undefined;
    const [page, next] = reply;
    entries.push(...page);
    // Vendors differ on what `next` names in mid-list, but all go on from the last entry.
    const last = page.at(-1);
    if (!last || page.length < PAGE_SIZE || isAddressEqual(next, LIST_END)) return entries;
    start = last;
  }
}

/** An account lacks the functions of other kinds. It reverts, or its fallback answers with something else. */
async function ifAnswered<reply>(read: Promise<reply>): Promise<reply | undefined> {
  try {
    return await read;
  } catch (error) {
    const isGarbled = !listCauses(error).some(({ name }) => name === "CallExecutionError");
    if (isContractRefusal(error) || isGarbled) return undefined;
    throw error;
  }
}
