import type { Address } from "viem";
import { addresses } from "../../../bindings/addresses.js";
import type { ContractCall } from "../../account/calls.js";
import { assertNonZeroAddress } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";

const deploymentNames = {
  universal: "emailRecovery",
  accountHiding: "accountHidingEmailRecovery",
  safe: "safeEmailRecovery",
} as const;

/** `universal` and `accountHiding` are ERC-7579 executors that word commands differently. `safe` is for a plain Safe. */
export type EmailModule = keyof typeof deploymentNames;

export type EmailModuleOption = {
  /** Defaults to "universal". */
  module?: EmailModule | undefined;
};

export type EmailRecoveryTarget = EmailModuleOption & { account: Address };

export type EmailRecoveryCall = Omit<ContractCall, "value">;

export function getModuleAddress({ module = "universal" }: EmailModuleOption): Address {
  assertOneOf("module", module, Object.keys(deploymentNames));
  return addresses[deploymentNames[module]];
}

export function resolveTarget({ account, module = "universal" }: EmailRecoveryTarget) {
  assertNonZeroAddress("account", account);
  return { account, module, address: getModuleAddress({ module }) };
}

export function assertOneOf(argument: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new InvalidArgumentError(argument, `must be one of ${choices.join(", ")}, but is ${String(value)}.`);
}

/** The name of a Solidity enum's value. */
export function nameOf<name>(names: readonly name[], value: number): name {
  const name = names[value];
  if (name === undefined) throw new RangeError(`${value} is none of ${names.join(", ")}.`);
  return name;
}
