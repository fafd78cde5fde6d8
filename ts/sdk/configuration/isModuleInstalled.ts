import type { Address, Client } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { type ModuleType, moduleTypeIds } from "./modules.js";

/** Asks any ERC-7579 account. A fallback handler is left out, as it is known only by selector. */
export function isModuleInstalled(
  client: Client,
  account: Address,
  { type, address }: { type: Exclude<ModuleType, "fallback">; address: Address },
): Promise<boolean> {
  const args = [moduleTypeIds[type], address, "0x"] as const;
  return readContract(client, { address: account, abi, functionName: "isModuleInstalled", args });
}
