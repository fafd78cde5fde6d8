import type { Abi, Hex } from "viem";
import { errorSignatures } from "../../bindings/errorSignatures.js";
import { parseErrors, type RevertReason, toRevertReason } from "./revertReason.js";

export type { RevertReason };

export type DecodeOptions = {
  /** Errors of the contracts that the operation calls, and of other vendors' modules. */
  abi?: Abi | undefined;
};

let mortiseErrors: Abi | undefined;

/** Decodes `Error(string)`, `Panic`, and the custom errors of Mortise and the EntryPoint. Empty data has no reason. */
export function decodeRevertReason(data: Hex, { abi = [] }: DecodeOptions = {}): RevertReason | undefined {
  mortiseErrors ??= parseErrors(errorSignatures);
  return toRevertReason(data, [...abi, ...mortiseErrors]);
}
