import { concat, encodeFunctionData, encodePacked, type Hex } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { type ModuleEntity, packModuleEntity } from "../configuration/moduleEntity.js";
import { assertBytes } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertNamesEntity } from "./assertNamesEntity.js";
import { type HookInstall, packHookConfig } from "./hooks.js";

export type ValidationInstall = ModuleEntity & {
  /** Reaches the module's `onInstall`. */
  initData?: Hex | undefined;
  /** May use every function that is open to global validations. Defaults to false. */
  isGlobal?: boolean | undefined;
  /** The account's functions that it may use besides. */
  selectors?: readonly Hex[] | undefined;
  /** Defaults to true. */
  validatesUserOps?: boolean | undefined;
  /** Defaults to false, since a message can move tokens past every selector and execution hook. */
  validatesSignatures?: boolean | undefined;
  hooks?: readonly HookInstall[] | undefined;
};

/** The arguments of `installValidation`. */
export type PackedValidationInstall = {
  config: Hex;
  selectors: readonly Hex[];
  installData: Hex;
  hooks: readonly Hex[];
};

export type EncodeUninstallValidationParameters = ModuleEntity & {
  /** Reaches the module's `onUninstall`. */
  deInitData?: Hex | undefined;
  /** Empty, or one entry for each validation hook and then each execution hook. */
  hookDeInitData?: readonly Hex[] | undefined;
};

export function packValidationInstall(install: ValidationInstall): PackedValidationInstall {
  const {
    initData = "0x",
    isGlobal,
    selectors = [],
    validatesUserOps = true,
    validatesSignatures,
    hooks = [],
  } = install;
  assertBytes("initData", initData);
  for (const [index, selector] of selectors.entries()) assertBytes(`selectors[${index}]`, selector, 4);
  const flags = (isGlobal ? 0x04 : 0) | (validatesSignatures ? 0x02 : 0) | (validatesUserOps ? 0x01 : 0);
  const entity = packModuleEntity(install);
  assertNamesEntity(install.address, install.entityId ?? 0, initData);
  return {
    config: encodePacked(["bytes24", "uint8"], [entity, flags]),
    selectors,
    installData: initData,
    hooks: hooks.map(packHookInstall),
  };
}

function packHookInstall({ initData = "0x", ...hook }: HookInstall, index: number): Hex {
  assertBytes(`hooks[${index}].initData`, initData);
  if (hook.isForValidation && hook.runsAfter) {
    throw new InvalidArgumentError(`hooks[${index}].runsAfter`, "applies only to account-wide validation hooks.");
  }
  return concat([packHookConfig(hook), initData]);
}

/** For a validation that is installed, it sets the flags and adds the selectors and hooks. */
export function encodeInstallValidation(install: ValidationInstall): Hex {
  const { config, selectors, installData, hooks } = packValidationInstall(install);
  return encodeFunctionData({ abi, functionName: "installValidation", args: [config, selectors, installData, hooks] });
}

export function encodeUninstallValidation(validation: EncodeUninstallValidationParameters): Hex {
  const { deInitData = "0x", hookDeInitData = [] } = validation;
  assertBytes("deInitData", deInitData);
  for (const [index, data] of hookDeInitData.entries()) assertBytes(`hookDeInitData[${index}]`, data);
  return encodeFunctionData({
    abi,
    functionName: "uninstallValidation",
    args: [packModuleEntity(validation), deInitData, hookDeInitData],
  });
}
