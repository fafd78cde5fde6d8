import { concat, type Hex, numberToHex } from "viem";
import { entryPoint07Address, getUserOperationHash } from "viem/account-abstraction";
import type { UnsignedOperation } from "./types.js";

/** The id of a call whose app chose none. */
export function getCallId(chainId: number, hash: Hex): Hex {
  return concat([numberToHex(chainId, { size: 32 }), hash]);
}

/** Finds an operation by its fields. A signed item does not name its EntryPoint, so this is always 0.7's hash. */
export function getFingerprint(chainId: number, operation: UnsignedOperation): Hex {
  return getUserOperationHash({
    chainId,
    entryPointAddress: entryPoint07Address,
    entryPointVersion: "0.7",
    userOperation: { ...operation, authorization: undefined, signature: "0x" },
  });
}
