import { encodeFunctionData, encodePacked, type Hex, hexToNumber, slice } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { type ModuleEntity, packModuleEntity } from "../configuration/moduleEntity.js";
import { assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** A hook from `getAccountConfiguration` fits. */
export type HookConfig = ModuleEntity & {
  /** Runs at validation. Defaults to false: around execution. */
  isForValidation?: boolean | undefined;
  /** Defaults to true. */
  runsBefore?: boolean | undefined;
  /** Defaults to false. */
  runsAfter?: boolean | undefined;
};

export type HookInstall = HookConfig & { initData?: Hex | undefined };

const flags = { isForValidation: 0x01, runsAfter: 0x02, runsBefore: 0x04 };

export function packHookConfig({ isForValidation, runsBefore = true, runsAfter, ...hook }: HookConfig): Hex {
  if (!runsBefore && !runsAfter) throw new InvalidArgumentError("runsAfter", "is required when `runsBefore` is false.");
  // ERC-6900's validation hooks run before without saying so.
  const saysBefore = runsBefore && (!isForValidation || runsAfter);
  const byte =
    (isForValidation ? flags.isForValidation : 0) |
    (runsAfter ? flags.runsAfter : 0) |
    (saysBefore ? flags.runsBefore : 0);
  return encodePacked(["bytes24", "uint8"], [packModuleEntity(hook), byte]);
}

export function isValidationHook(packed: Hex): boolean {
  return (hexToNumber(slice(packed, 24, 25)) & flags.isForValidation) !== 0;
}

/** Installs an ERC-6900 hook around every execution, or every validation, of the account. */
export function encodeInstallHook({ initData = "0x", ...hook }: HookInstall): Hex {
  assertBytes("initData", initData);
  return encodeFunctionData({ abi, functionName: "installHook", args: [packHookConfig(hook), initData] });
}

export function encodeUninstallHook({
  deInitData = "0x",
  ...hook
}: HookConfig & { deInitData?: Hex | undefined }): Hex {
  assertBytes("deInitData", deInitData);
  return encodeFunctionData({ abi, functionName: "uninstallHook", args: [packHookConfig(hook), deInitData] });
}
