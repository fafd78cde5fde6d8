import { encodeAbiParameters, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { HookInstall } from "../erc6900/hooks.js";
import { assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertSeconds, type HookEntity } from "./hookEntity.js";

export type ToTimeRangeHooksParameters = HookEntity & {
  /** In Unix seconds. Defaults to no start. */
  validAfter?: number | undefined;
  /** The last second. Defaults to no end. */
  validUntil?: number | undefined;
};

/** Lets a validation act only between two times. A global one can lift the range while it is open. */
export function toTimeRangeHooks({ entityId, validAfter = 0, validUntil }: ToTimeRangeHooksParameters): HookInstall[] {
  assertWholeNumber("entityId", entityId, 32);
  assertSeconds("validAfter", validAfter);
  if (validUntil !== undefined) {
    assertSeconds("validUntil", validUntil);
    if (validUntil <= validAfter) throw new InvalidArgumentError("validUntil", "must be later than `validAfter`.");
  } else if (validAfter === 0) {
    throw new InvalidArgumentError("validUntil", "is required when there is no `validAfter`.");
  }
  const initData = encodeAbiParameters(parseAbiParameters("uint32, uint48, uint48"), [
    entityId,
    validAfter,
    validUntil ?? 0,
  ]);
  return [{ address: addresses.timeRange, entityId, isForValidation: true, initData }];
}
