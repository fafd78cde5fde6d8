import type { Address } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { assertNonZeroAddress } from "../errors/assertions.js";

export type ModuleOption = {
  /** Where the module is deployed. Defaults to Mortise's. */
  module?: Address | undefined;
};

export function getModule({ module = addresses.strategyModule }: ModuleOption): Address {
  assertNonZeroAddress("module", module);
  return module;
}
