import type { Address } from "viem";
import { addresses } from "../../../bindings/addresses.js";
import type { ContractCall } from "../../account/calls.js";
import { assertNonZeroAddress } from "../../errors/assertions.js";

export type SocialRecoveryCall = Omit<ContractCall, "value">;

export type ModuleOption = {
  /** Where the module is deployed. Defaults to Mortise's. */
  module?: Address | undefined;
};

export function getModule({ module = addresses.socialRecovery }: ModuleOption): Address {
  assertNonZeroAddress("module", module);
  return module;
}
