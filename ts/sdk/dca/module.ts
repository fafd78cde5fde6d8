import type { Address, Hex } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

export type ModuleOption = {
  /** Where the extension is deployed. Defaults to Mortise's. */
  module?: Address | undefined;
};

/** The module to install, as `encodeInstallModule` and other vendors' clients take it. */
export function toDcaModule(option: ModuleOption = {}): { type: "executor"; address: Address; initData: Hex } {
  return { type: "executor", address: getModule(option), initData: "0x" };
}

export function getModule({ module = addresses.dca }: ModuleOption): Address {
  assertNonZeroAddress("module", module);
  return module;
}

export function assertPlanId(id: unknown): asserts id is bigint {
  assertUint("id", id, 256);
  if (id === 0n) throw new InvalidArgumentError("id", "must not be zero: plans are numbered from one.");
}
