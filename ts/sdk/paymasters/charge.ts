import { type Hex, size } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import { assertAmount, assertCount, assertUint } from "../errors/assertions.js";

/** Enough for a token behind a proxy to write one new storage slot. */
export const defaultRefundGas = 35_000;

/** `TokenPaymaster`'s `SETTLEMENT_GAS` and `DEFERRAL_GAS`. */
const settlementGas = 12_000n + 50_000n;

const gasLimits = [
  "preVerificationGas",
  "verificationGasLimit",
  "callGasLimit",
  "paymasterVerificationGasLimit",
  "paymasterPostOpGasLimit",
] as const;

export type OperationGas = Pick<UserOperation<"0.7">, (typeof gasLimits)[number] | "maxFeePerGas">;

/** The most that an operation can take from its paymaster's deposit, in wei. */
export function getMaxOperationCost(userOperation: OperationGas): bigint {
  let gas = 0n;
  for (const name of gasLimits) {
    const limit = userOperation[name];
    assertUint(`userOperation.${name}`, limit, 120);
    gas += limit;
  }
  assertUint("userOperation.maxFeePerGas", userOperation.maxFeePerGas, 120);
  return gas * userOperation.maxFeePerGas;
}

/** What the token paymaster takes before the calls run. `rate` is the token's smallest units for 10^18 wei. */
export function getMaxTokenCharge({ userOperation, rate }: { userOperation: OperationGas; rate: bigint }): bigint {
  assertAmount("rate", rate, 128);
  return (getMaxOperationCost(userOperation) * rate + 10n ** 18n - 1n) / 10n ** 18n;
}

/** The least `paymasterPostOpGasLimit` that the token paymaster takes. */
export function getMinPostOpGasLimit(refundGas = defaultRefundGas): bigint {
  assertCount("refundGas", refundGas, 32);
  return settlementGas + BigInt(refundGas) + BigInt(refundGas) / 63n;
}

/**
 * A `paymasterVerificationGasLimit` for the verifying paymaster, which hashes the operation. Alto's estimate is too
 * low while other operations of the same paymaster wait, because they warm its storage. The unused part is not charged.
 */
export function getSponsorshipGasLimit(operation: { callData?: Hex | undefined; factoryData?: Hex | undefined }) {
  return 40_000n + BigInt(size(operation.callData ?? "0x") + size(operation.factoryData ?? "0x"));
}
