import { type Address, decodeFunctionData, getAbiItem, type Hex, isAddressEqual } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { addresses } from "../../../bindings/addresses.js";
import { type Call, decodeCalls } from "../../../sdk/account/calls.js";

/** Both have the same `handleOps` and the same event. */
export const entryPoints: Address[] = [addresses.entryPoint, addresses.entryPointV08];

export const operationEvent = getAbiItem({ abi: entryPoint07Abi, name: "UserOperationEvent" });

export type BundledOperation = { sender: Address; nonce: bigint; calls: readonly Required<Call>[] };

/** The operations of a transaction, if it calls an EntryPoint directly. */
export function readBundle({ to, input }: { to: Address | null; input: Hex }): BundledOperation[] {
  if (!to || !entryPoints.some((entryPoint) => isAddressEqual(entryPoint, to))) return [];
  try {
    const { functionName, args } = decodeFunctionData({ abi: entryPoint07Abi, data: input });
    if (functionName !== "handleOps") return [];
    return args[0].map(({ sender, nonce, callData }) => ({ sender, nonce, calls: toCalls(callData, sender) }));
  } catch {
    return [];
  }
}

function toCalls(callData: Hex, sender: Address): BundledOperation["calls"] {
  if (callData === "0x") return [];
  try {
    return decodeCalls(callData, sender);
  } catch {
    // Whatever is not an `execute` is a call of one of the account's own functions.
    return [{ to: sender, value: 0n, data: callData }];
  }
}
