// What the peers have in common. It is kept apart from the SDK's encoders, so that a fault in those cannot shape a
// peer's results.
import {
  type Address,
  concat,
  encodeAbiParameters,
  encodeFunctionData,
  encodePacked,
  type Hex,
  isAddressEqual,
  pad,
  parseAbi,
  parseAbiParameters,
  zeroHash,
} from "viem";
import type { AnvilClient, Call } from "./client.js";
import type { Module, PeerAccount } from "./peer.js";

export const erc7579Abi = parseAbi([
  "function execute(bytes32 mode, bytes executionCalldata)",
  "function installModule(uint256 moduleType, address module, bytes initData)",
  "function uninstallModule(uint256 moduleType, address module, bytes deInitData)",
  "function isModuleInstalled(uint256 moduleType, address module, bytes context) view returns (bool)",
  "function getValidatorsPaginated(address cursor, uint256 size) view returns (address[], address)",
  "function getExecutorsPaginated(address cursor, uint256 size) view returns (address[], address)",
]);

const MODULE_TYPE_IDS = { validator: 1n, executor: 2n };
const SINGLE_MODE = zeroHash;
const BATCH_MODE = pad("0x01", { dir: "right" });
const LIST_HEAD = "0x0000000000000000000000000000000000000001";

export function encodeExecute(calls: readonly Call[]): Hex {
  const executions = calls.map(({ to, value = 0n, data = "0x" }) => [to, value, data] as const);
  const [first] = executions;
  const args: [Hex, Hex] =
    first && executions.length === 1
      ? [SINGLE_MODE, encodePacked(["address", "uint256", "bytes"], first)]
      : [BATCH_MODE, encodeAbiParameters(parseAbiParameters("(address, uint256, bytes)[]"), [executions])];
  return encodeFunctionData({ abi: erc7579Abi, functionName: "execute", args });
}

export function moduleCall(account: Address, functionName: "installModule" | "uninstallModule", module: Module): Call {
  const args = [MODULE_TYPE_IDS[module.type], module.address, module.data] as const;
  return { to: account, data: encodeFunctionData({ abi: erc7579Abi, functionName, args }) };
}

export function isModuleInstalled(client: AnvilClient, account: Address, module: Module): Promise<boolean> {
  const args = [MODULE_TYPE_IDS[module.type], module.address, "0x"] as const;
  return client.readContract({ address: account, abi: erc7579Abi, functionName: "isModuleInstalled", args });
}

/** The reference account's conventions, which Safe7579 and Nexus largely follow. */
export function referenceConventions(
  client: AnvilClient,
  account: Address,
): Pick<PeerAccount, "nonceKey" | "installModule" | "uninstallModule" | "routeSignature"> {
  return {
    nonceKey: (validator) => BigInt(validator) << 32n,
    installModule: (module) => moduleCall(account, "installModule", module),
    async uninstallModule(module) {
      const previous = await previousInList(client, account, module);
      const data = encodeAbiParameters(parseAbiParameters("address, bytes"), [previous, module.data]);
      return moduleCall(account, "uninstallModule", { ...module, data });
    },
    routeSignature: (validator, signature) => concat([validator, signature]),
  };
}

/** Modules sit in a singly linked list, so removing one takes the entry before it. */
async function previousInList(client: AnvilClient, account: Address, module: Module): Promise<Address> {
  const [installed] = await client.readContract({
    address: account,
    abi: erc7579Abi,
    functionName: module.type === "validator" ? "getValidatorsPaginated" : "getExecutorsPaginated",
    args: [LIST_HEAD, 100n],
  });
  const position = installed.findIndex((address) => isAddressEqual(address, module.address));
  if (position < 0) throw new Error(`${account} has no ${module.type} ${module.address}.`);
  return installed[position - 1] ?? LIST_HEAD;
}
