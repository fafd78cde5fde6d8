import { type Address, type Client, encodeFunctionData, type Hex, isAddressEqual, parseAbi } from "viem";
import { readContract } from "viem/actions";
import { ifAnswered } from "./probes.js";

/** Stands before the first entry of a linked list, and after the last. */
export const sentinel = "0x0000000000000000000000000000000000000001";

const pageSize = 100n;
const abi = parseAbi([
  "function getModulesPaginated(address start, uint256 size) view returns (address[], address)",
  "function getValidatorsPaginated(address start, uint256 size) view returns (address[], address)",
  "function getExecutorsPaginated(address start, uint256 size) view returns (address[], address)",
  "function disableModule(address previous, address module)",
]);

/** Undefined for an account that keeps no such list. Only a Safe has `getModulesPaginated`. */
export async function readModuleList(
  client: Client,
  address: Address,
  functionName: "getModulesPaginated" | "getValidatorsPaginated" | "getExecutorsPaginated",
): Promise<Address[] | undefined> {
  const entries: Address[] = [];
  for (let start: Address = sentinel; ; ) {
    const reply: readonly [readonly Address[], Address] | undefined = await ifAnswered(
      readContract(client, { address, abi, functionName, args: [start, pageSize] }),
    );
    if (!reply) return undefined;
    const [page, next] = reply;
    entries.push(...page);
    // Vendors differ on what `next` names in mid-list, but all go on from the last entry.
    const last = page.at(-1);
    if (!last || page.length < pageSize || isAddressEqual(next, sentinel)) return entries;
    start = last;
  }
}

/** `modules` is the Safe's whole list. Undefined if `module` is not in it. */
export function toDisableSafeModuleCall(
  safe: Address,
  modules: readonly Address[],
  module: Address,
): { to: Address; data: Hex } | undefined {
  const place = modules.findIndex((each) => isAddressEqual(each, module));
  if (place === -1) return undefined;
  const args = [modules[place - 1] ?? sentinel, module] as const;
  return { to: safe, data: encodeFunctionData({ abi, functionName: "disableModule", args }) };
}
