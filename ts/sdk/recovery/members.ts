import { type Address, isAddressEqual } from "viem";
import { assertAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** The limit on guardians, and on new owners. */
export const maxMembers = 32;

/** Checks a guardian or a new owner. */
export function assertMember(argument: string, value: unknown, account?: Address): asserts value is Address {
  assertAddress(argument, value);
  if (BigInt(value) <= 1n) throw new InvalidArgumentError(argument, "must not be address zero or one.");
  if (account && isAddressEqual(value, account)) {
    throw new InvalidArgumentError(argument, "must not be the account itself.");
  }
}

export function assertMembers(argument: string, members: readonly Address[], account?: Address): void {
  if (!Array.isArray(members) || members.length === 0 || members.length > maxMembers) {
    throw new InvalidArgumentError(argument, `must list 1 to ${maxMembers} addresses.`);
  }
  for (const [index, member] of members.entries()) {
    assertMember(`${argument}[${index}]`, member, account);
    if (members.findIndex((other) => isAddressEqual(other, member)) !== index) {
      throw new InvalidArgumentError(argument, `lists ${member} twice.`);
    }
  }
}

/** It may be zero only when `count` is. */
export function assertThreshold(argument: string, threshold: number, count = maxMembers): void {
  const least = Math.min(1, count);
  if (!Number.isInteger(threshold) || threshold < least || threshold > count) {
    throw new InvalidArgumentError(argument, `must be a whole number from ${least} to ${count}, but is ${threshold}.`);
  }
}
