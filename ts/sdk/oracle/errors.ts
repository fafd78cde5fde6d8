import type { ContractErrorName } from "viem";
import type { oracleEntrypointAbi, priceFeedAbi } from "../../bindings/abis.js";
import { formatTime } from "../errors/formatTime.js";
import { type Explanations, lookUp, RefusalError, toRefusal } from "../errors/refusals.js";

export type OracleErrorCode =
  | "ORACLE_NO_DATA"
  | "ORACLE_STALE_DATA"
  | "ORACLE_FUTURE_DATA"
  | "ORACLE_INVALID_DATA"
  | "ORACLE_INVALID_SIGNATURE"
  | "ORACLE_WRONG_NONCE"
  | "ORACLE_PROVIDER_BURNED"
  | "ORACLE_FEE_TOO_HIGH"
  | "ORACLE_DEPOSIT_TOO_LOW";

/** The oracle or one of its consumers refused a call, or a data source gave an unusable answer. */
export class OracleError extends RefusalError<OracleErrorCode> {
  override name = "OracleError";
}

type ErrorName = ContractErrorName<typeof oracleEntrypointAbi> | ContractErrorName<typeof priceFeedAbi>;

const explanations = {
  NoData: ([provider, requester, dataKey]) => ({
    code: "ORACLE_NO_DATA",
    message: `${requester} has no value from ${provider} for ${dataKey}. Put a signed one ahead of the call.`,
  }),
  StaleData: ([timestampMs, maxAge]) => ({
    code: "ORACLE_STALE_DATA",
    message: `The value of ${formatTimeMs(timestampMs)} is more than ${maxAge} seconds old. Get a new one.`,
  }),
  DataNotNewer: ([timestampMs, stored]) => ({
    code: "ORACLE_STALE_DATA",
    message: `The value of ${formatTimeMs(timestampMs)} is not newer than the stored one, of ${formatTimeMs(stored)}.`,
  }),
  FutureData: ([timestampMs, blockTime]) => ({
    code: "ORACLE_FUTURE_DATA",
    message: `The value of ${formatTimeMs(timestampMs)} is too far ahead of the block, at ${formatTime(blockTime)}. Check the provider's clock, or mine a block on an idle chain.`,
  }),
  ZeroOraclePrice: () => ({ code: "ORACLE_INVALID_DATA", message: "The provider signed a price of zero." }),
  WrongPriceDecimals: ([decimals]) => ({
    code: "ORACLE_INVALID_DATA",
    message: `The provider signed a price with ${decimals} decimals instead of 18.`,
  }),
  SignedForAnotherRequester: ([requester]) => ({
    code: "ORACLE_INVALID_DATA",
    message: `The price was signed for ${requester}, and not for the feed.`,
  }),
  InvalidProviderSignature: ([provider]) => ({
    code: "ORACLE_INVALID_SIGNATURE",
    message: `${provider} did not sign these fields for this chain.`,
  }),
  WrongProviderNonce: ([provider, signedFor, current]) => ({
    code: "ORACLE_WRONG_NONCE",
    message: `The fee was signed for nonce ${signedFor}, and ${provider} is at ${current}.`,
  }),
  BurnedProvider: ([provider]) => ({
    code: "ORACLE_PROVIDER_BURNED",
    message: `The provider ${provider} has burned its key, so nothing that it signed counts.`,
  }),
  DataFeeTooHigh: ([fee, maxFee]) => ({
    code: "ORACLE_FEE_TOO_HIGH",
    message: `The provider asks ${fee} wei, and the consumer pays at most ${maxFee}.`,
  }),
  DataFeeNotCovered: ([fee, sent]) => ({
    code: "ORACLE_FEE_TOO_HIGH",
    message: `The provider asks ${fee} wei, and the call carried ${sent}.`,
  }),
  InsufficientDeposit: ([owner, deposit, needed]) => ({
    code: "ORACLE_DEPOSIT_TOO_LOW",
    message: `${owner} has a deposit of ${deposit} wei and needs ${needed}.`,
  }),
} satisfies Explanations<OracleErrorCode, ErrorName>;

/** Explains an oracle's revert in an error from a transaction, a call or an operation. Any other gives nothing. */
export function toOracleError(error: unknown): OracleError | undefined {
  return toRefusal(error, OracleError, (reason) => lookUp<OracleErrorCode>(explanations, reason));
}

function formatTimeMs(milliseconds: unknown): string {
  return formatTime(Number(milliseconds) / 1000);
}
