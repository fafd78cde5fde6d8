import { type Address, encodeAbiParameters, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { HookInstall } from "../erc6900/hooks.js";
import { assertNonZeroAddress, assertUint, assertWholeNumber } from "../errors/assertions.js";
import type { HookEntity } from "./hookEntity.js";

export type ToNativeTokenLimitHooksParameters = HookEntity & {
  /** In wei, for value and gas together. */
  limit: bigint;
  /** Paymasters whose gas is not counted. Name only those that charge the account nothing. */
  sponsors?: readonly Address[] | undefined;
};

/** Holds the ETH that a validation sends, and spends on gas, to one total. */
export function toNativeTokenLimitHooks(parameters: ToNativeTokenLimitHooksParameters): HookInstall[] {
  const { entityId, limit, sponsors = [] } = parameters;
  assertWholeNumber("entityId", entityId, 32);
  assertUint("limit", limit, 128);
  for (const [index, sponsor] of sponsors.entries()) assertNonZeroAddress(`sponsors[${index}]`, sponsor);
  const initData = encodeAbiParameters(parseAbiParameters("uint32, uint128, address[]"), [entityId, limit, sponsors]);
  return [{ address: addresses.nativeTokenLimit, entityId, isForValidation: true, initData }];
}
