import { type Address, type Client, type Hex, isAddress, size, zeroAddress } from "viem";
import { getCode } from "viem/actions";
import { getAction } from "viem/utils";
import { isBytes } from "../hex.js";
import { InvalidArgumentError, NotDeployedError } from "./base.js";

export function assertAddress(argument: string, value: unknown): asserts value is Address {
  // Error messages end up in logs, so a value that may be a key is never repeated.
  if (/[0-9a-f]{64}/i.test(String(value))) {
    throw new InvalidArgumentError(argument, "is too long for an address. For a key, pass `privateKeyToAccount(key)`.");
  }
  if (typeof value !== "string" || !isAddress(value)) {
    throw new InvalidArgumentError(argument, `must be an address with a valid checksum, but is ${String(value)}.`);
  }
}

export function assertNonZeroAddress(argument: string, value: unknown): asserts value is Address {
  assertAddress(argument, value);
  if (value === zeroAddress) throw new InvalidArgumentError(argument, "must not be the zero address.");
}

export function assertBytes(argument: string, value: unknown, length?: number): asserts value is Hex {
  if (!isBytes(value)) {
    throw new InvalidArgumentError(argument, `must be whole bytes in 0x-prefixed hex, but is ${String(value)}.`);
  }
  if (length !== undefined && size(value) !== length) {
    throw new InvalidArgumentError(argument, `must be ${length} bytes long, but is ${size(value)}.`);
  }
}

export function assertUint(argument: string, value: unknown, bits: number): asserts value is bigint {
  if (typeof value !== "bigint" || value !== BigInt.asUintN(bits, value)) {
    throw new InvalidArgumentError(argument, `must be a bigint from 0 to 2^${bits} - 1, but is ${String(value)}.`);
  }
}

export function assertWholeNumber(argument: string, value: unknown, bits: number): asserts value is number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0 || value >= 2 ** bits) {
    throw new InvalidArgumentError(
      argument,
      `must be a whole number from 0 to 2^${bits} - 1, but is ${String(value)}.`,
    );
  }
}

export function assertNotZero(argument: string, value: number | bigint): void {
  if (!value) throw new InvalidArgumentError(argument, "must not be zero.");
}

export function assertAmount(argument: string, value: unknown, bits: number): asserts value is bigint {
  assertUint(argument, value, bits);
  assertNotZero(argument, value);
}

/** For a count, or a duration in seconds. */
export function assertCount(argument: string, value: unknown, bits: number): asserts value is number {
  assertWholeNumber(argument, value, bits);
  assertNotZero(argument, value);
}

export function assertSlippage(argument: string, value: unknown): asserts value is number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 0 || value >= 10_000) {
    throw new InvalidArgumentError(argument, `must be a whole number from 0 to 9999, but is ${String(value)}.`);
  }
}

/** As seconds this is in the year 5138, and as milliseconds in 1973. */
export const earliestMilliseconds = 1e11;

/** `Date.now()` fits 48 bits, and would make an end that never comes. */
export function assertTime(argument: string, value: unknown): asserts value is number {
  assertWholeNumber(argument, value, 48);
  if (value >= earliestMilliseconds) {
    throw new InvalidArgumentError(argument, `must be in seconds, not milliseconds, but is ${value}.`);
  }
}

export async function assertDeployed(client: Client, contract: string, address: Address): Promise<void> {
  if (await getAction(client, getCode, "getCode")({ address })) return;
  throw new NotDeployedError({
    contract,
    address,
    nextStep: "Check the client's RPC URL. `mortise deploy --rpc-url URL` deploys Mortise's own contracts.",
  });
}
