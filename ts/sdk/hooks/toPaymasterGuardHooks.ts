import { type Address, encodeAbiParameters, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { HookInstall } from "../erc6900/hooks.js";
import { assertNonZeroAddress, assertWholeNumber } from "../errors/assertions.js";
import type { HookEntity } from "./hookEntity.js";

export type ToPaymasterGuardHooksParameters = HookEntity & { paymaster: Address };

/** Makes a validation's operations use one paymaster. A global one can lift the guard. */
export function toPaymasterGuardHooks({ entityId, paymaster }: ToPaymasterGuardHooksParameters): HookInstall[] {
  assertWholeNumber("entityId", entityId, 32);
  assertNonZeroAddress("paymaster", paymaster);
  const initData = encodeAbiParameters(parseAbiParameters("uint32, address"), [entityId, paymaster]);
  return [{ address: addresses.paymasterGuard, entityId, isForValidation: true, initData }];
}
