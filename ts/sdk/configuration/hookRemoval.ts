import { encodeFunctionData, type Hex, zeroHash } from "viem";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { assertBytes } from "../errors/assertions.js";
import { type ModuleEntity, packModuleEntity } from "./moduleEntity.js";

/** A hook from `getAccountConfiguration` fits. `scope` defaults to the account-wide list, which holds ERC-7579 hooks. */
export type Hook = ModuleEntity & { scope?: Hex | undefined };

/** Starts the three-day wait. Send it as the operation's `callData`: inside `calls`, the hook could block it. */
export function encodeScheduleHookRemoval(hook: Hook): Hex {
  return encodeFunctionData({ abi, functionName: "scheduleHookRemoval", args: toArgs(hook) });
}

export function encodeCancelHookRemoval(hook: Hook): Hex {
  return encodeFunctionData({ abi, functionName: "cancelHookRemoval", args: toArgs(hook) });
}

/** Removes a hook whose wait is over. Send it as the operation's `callData`, too. */
export function encodeForceRemoveHook({ deInitData = "0x", ...hook }: Hook & { deInitData?: Hex | undefined }): Hex {
  assertBytes("deInitData", deInitData);
  return encodeFunctionData({ abi, functionName: "forceRemoveHook", args: [...toArgs(hook), deInitData] });
}

function toArgs({ scope = zeroHash, ...hook }: Hook) {
  assertBytes("scope", scope, 32);
  return [scope, packModuleEntity(hook)] as const;
}
