import { concat, type Hex, numberToHex } from "viem";
import { appendDeferredInstall } from "../deferred/deferredInstall.js";
import { encodeSegments, type HookData } from "../erc6900/segments.js";
import type { Signer } from "../signers/signer.js";
import { executeUserOpSelector } from "./calls.js";
import type { ValidationState } from "./getValidationState.js";

/** Adds what the validation needs around a call to the account. */
export function frameCallData(callData: Hex, { hasExecutionHooks, pendingInstall }: ValidationState): Hex {
  const prefixed = hasExecutionHooks ? concat([executeUserOpSelector, callData]) : callData;
  return pendingInstall ? appendDeferredInstall(prefixed, pendingInstall) : prefixed;
}

export function frameSignature(signature: Hex, state: ValidationState, hookData: HookData = []): Hex {
  return state.isErc6900 || state.hasValidationHooks ? encodeSegments(hookData, signature) : signature;
}

/** Selects the validation in an ERC-1271 signature. */
export function getSignaturePrefix(signer: Signer, { isErc6900 }: ValidationState): Hex {
  return isErc6900 ? numberToHex(signer.nonceKey, { size: 24 }) : signer.signaturePrefix;
}
