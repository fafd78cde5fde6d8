import { type Address, concat, encodeFunctionData, type Hex } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

export const moduleTypeIds = { validator: 1n, executor: 2n, fallback: 3n, hook: 4n };
const callTypeBytes = { call: "0x00", staticcall: "0xfe" } as const;

export type ModuleType = keyof typeof moduleTypeIds;

/** An ERC-7579 module. A fallback handler is installed once for each selector that it serves. */
export type Module =
  { type: Exclude<ModuleType, "fallback">; address: Address } | { type: "fallback"; address: Address; selector: Hex };

export type EncodeInstallModuleParameters = Module & {
  /** Reaches the module's `onInstall`. */
  initData?: Hex | undefined;
  /** How the account calls a fallback handler. Defaults to "call". */
  callType?: keyof typeof callTypeBytes | undefined;
};

export type EncodeUninstallModuleParameters = Module & {
  /** Reaches the module's `onUninstall`. */
  deInitData?: Hex | undefined;
  /** Removes the module even if `onUninstall` fails. Hooks need `encodeScheduleHookRemoval` instead. */
  force?: boolean | undefined;
};

/** Calldata for a call to the account itself, or for `setupCalls`. */
export function encodeInstallModule(module: EncodeInstallModuleParameters): Hex {
  const { initData = "0x", callType = "call" } = module;
  assertModule(module);
  assertBytes("initData", initData);
  if (!Object.hasOwn(callTypeBytes, callType)) {
    throw new InvalidArgumentError("callType", `must be "call" or "staticcall", but is ${JSON.stringify(callType)}.`);
  }
  const data = module.type === "fallback" ? concat([module.selector, callTypeBytes[callType], initData]) : initData;
  return encodeFunctionData({
    abi,
    functionName: "installModule",
    args: [moduleTypeIds[module.type], module.address, data],
  });
}

export function encodeUninstallModule(module: EncodeUninstallModuleParameters): Hex {
  const { deInitData = "0x", force } = module;
  assertModule(module);
  assertBytes("deInitData", deInitData);
  if (force && module.type === "hook") {
    throw new InvalidArgumentError("force", "does not apply to a hook. Start with `encodeScheduleHookRemoval`.");
  }
  const data = module.type === "fallback" ? concat([module.selector, deInitData]) : deInitData;
  return encodeFunctionData({
    abi,
    functionName: force ? "forceUninstallModule" : "uninstallModule",
    args: [moduleTypeIds[module.type], module.address, data],
  });
}

function assertModule(module: Module): void {
  if (!Object.hasOwn(moduleTypeIds, module.type)) {
    const types = Object.keys(moduleTypeIds).join(", ");
    throw new InvalidArgumentError("type", `must be one of ${types}, but is ${String(module.type)}.`);
  }
  assertNonZeroAddress("address", module.address);
  if ("entityId" in module && module.entityId) {
    throw new InvalidArgumentError("entityId", "must be 0 for an ERC-7579 module. Use the ERC-6900 encoders.");
  }
  if (module.type === "fallback") assertBytes("selector", module.selector, 4);
}
