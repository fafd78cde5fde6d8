import {
  type Address,
  encodeAbiParameters,
  encodeFunctionData,
  encodePacked,
  type Hex,
  keccak256,
  parseAbiParameters,
  size,
  slice,
  stringToHex,
  type TypedDataDefinition,
} from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { getAccountDomain } from "../account/erc7739.js";
import { type ModuleEntity, packModuleEntity } from "../configuration/moduleEntity.js";
import type { PackedValidationInstall } from "../erc6900/validations.js";

/** A root's permission to install a validation. It survives `JSON.stringify`. */
export type DeferredInstall = PackedValidationInstall & {
  account: Address;
  chainId: number;
  nonce: number;
  /** In seconds since 1970. It limits when the install may happen, and not how long the validation lasts. */
  deadline: number;
  signature: Hex;
};

const marker = slice(keccak256(stringToHex("mortise.deferred-install")), 0, 8);
const listsParameters = parseAbiParameters("bytes4[], bytes[]");
const types = {
  DeferredInstall: [
    { name: "config", type: "bytes25" },
    { name: "selectors", type: "bytes4[]" },
    { name: "installData", type: "bytes" },
    { name: "hooks", type: "bytes[]" },
    { name: "nonce", type: "uint32" },
    { name: "deadline", type: "uint48" },
  ],
};

export function toTypedData({ account, chainId, ...message }: Omit<DeferredInstall, "signature">): TypedDataDefinition {
  return { domain: getAccountDomain(account, chainId), types, primaryType: "DeferredInstall", message };
}

/** `callData ‖ payload ‖ payloadLength(4) ‖ marker(8)`, as in DeferredInstall.sol. */
export function appendDeferredInstall(callData: Hex, install: DeferredInstall): Hex {
  const { config, selectors, installData, hooks, deadline, signature } = install;
  const lists = selectors.length + hooks.length === 0 ? "0x" : encodeAbiParameters(listsParameters, [selectors, hooks]);
  const payload = encodePacked(
    ["bytes25", "uint48", "uint32", "uint32", "bytes", "bytes", "bytes"],
    [config, deadline, size(installData), size(signature), installData, signature, lists],
  );
  return encodePacked(["bytes", "bytes", "uint32", "bytes8"], [callData, payload, size(payload), marker]);
}

/** Voids every deferred install that was signed so far for a validation that is not installed. */
export function encodeCancelDeferredInstall(validation: ModuleEntity): Hex {
  return encodeFunctionData({ abi, functionName: "cancelDeferredInstall", args: [packModuleEntity(validation)] });
}
