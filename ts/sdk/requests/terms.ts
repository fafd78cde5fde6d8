import { type Address, zeroAddress } from "viem";
import { assertAddress, assertAmount, assertCount, assertTime } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";

/** As `validUntil`, a time that never comes. */
export const noEnd = 2 ** 48 - 1;

/** Times are Unix seconds, and both ends are included. */
export type OneTimePaymentTerms = {
  /** Leave it out for the native coin. */
  token?: Address | undefined;
  /** The most that the payee may take, in the token's smallest unit. */
  amount: bigint;
  validAfter?: number | undefined;
  validUntil: number;
};

export type RecurringPaymentTerms = Pick<OneTimePaymentTerms, "token" | "amount"> & {
  /** In seconds. The payee may collect once in each period. */
  period: number;
  /** When the first period starts. Defaults to the moment of approval. */
  validAfter?: number | undefined;
  /** Without it, the subscription runs until it is cancelled. */
  validUntil?: number | undefined;
};

export function parseOneTimeTerms(terms: OneTimePaymentTerms) {
  if ("period" in terms && terms.period) {
    throw new InvalidArgumentError("period", "is for a subscription. Use the function for recurring requests.");
  }
  return { ...parseCommon(terms), period: 0 };
}

export function parseRecurringTerms({ period, validUntil = noEnd, ...terms }: RecurringPaymentTerms) {
  assertCount("period", period, 48);
  return { ...parseCommon({ ...terms, validUntil }), period };
}

function parseCommon({ token = zeroAddress, amount, validAfter = 0, validUntil }: OneTimePaymentTerms) {
  assertAddress("token", token);
  assertAmount("amount", amount, 256);
  assertTime("validAfter", validAfter);
  if (validUntil !== noEnd) assertTime("validUntil", validUntil);
  if (validUntil === 0 || validUntil < validAfter) {
    throw new InvalidArgumentError("validUntil", `must be above zero and not before \`validAfter\` (${validAfter}).`);
  }
  return { token, amount, validAfter, validUntil };
}
