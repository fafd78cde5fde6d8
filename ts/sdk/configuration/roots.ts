import { type Address, encodeFunctionData, type Hex } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { type ModuleEntity, packModuleEntity } from "./moduleEntity.js";

/** Replaces the built-in owner, or brings one back. The address stays, so pass it to `toMortiseAccount` from then on. */
export function encodeTransferOwnership(newOwner: Address): Hex {
  assertNonZeroAddress("newOwner", newOwner);
  return encodeFunctionData({ abi, functionName: "transferOwnership", args: [newOwner] });
}

/** The account refuses it unless it has another root. */
export function encodeDisableOwner(): Hex {
  return encodeFunctionData({ abi, functionName: "disableOwner" });
}

/** Gives an installed validation all of the owner's powers, or takes them away. */
export function encodeSetRoot(validation: ModuleEntity, isRoot = true): Hex {
  return encodeFunctionData({ abi, functionName: "setRoot", args: [packModuleEntity(validation), isRoot] });
}
