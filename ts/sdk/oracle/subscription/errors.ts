import type { Client, ContractErrorName } from "viem";
import type { priceBoardAbi, subscriptionOracleAbi } from "../../../bindings/abis.js";
import { formatTime } from "../../errors/formatTime.js";
import {
  type CallToCheck,
  checkCall,
  type Explanations,
  lookUp,
  quote,
  RefusalError,
  toRefusal,
} from "../../errors/refusals.js";

export type SubscriptionOracleErrorCode =
  | "SUBSCRIPTION_UNKNOWN"
  | "SUBSCRIPTION_EXPIRED"
  | "SUBSCRIPTION_TERMS_CHANGED"
  | "NOT_SUBSCRIPTION_HOLDER"
  | "KEY_NOT_ENROLLED"
  | "QUOTA_USED_UP"
  | "INVALID_BLS_SIGNATURE"
  | "BLS_UNSUPPORTED"
  | "PRICE_NONCE_USED"
  | "PRICE_STALE"
  | "PRICE_TOO_EARLY"
  | "PRICE_WRONG_MARKET"
  | "SUBSCRIPTION_ORACLE_REFUSED";

/** A subscription oracle or a consumer refused a call, or a price request is not to be answered. */
export class SubscriptionOracleError extends RefusalError<SubscriptionOracleErrorCode> {
  override name = "SubscriptionOracleError";
}

type ErrorName = ContractErrorName<typeof subscriptionOracleAbi> | ContractErrorName<typeof priceBoardAbi>;

const explanations = {
  UnknownSubscription: ([id]) => ({ code: "SUBSCRIPTION_UNKNOWN", message: `There is no subscription ${id}.` }),
  SubscriptionTermsChanged: () => ({
    code: "SUBSCRIPTION_TERMS_CHANGED",
    message: "The provider has other terms now. Read them again.",
  }),
  NotSubscriptionHolder: ([id, caller]) => ({
    code: "NOT_SUBSCRIPTION_HOLDER",
    message: `${caller} does not hold subscription ${id}.`,
  }),
  WrongBlsSignature: () => ({
    code: "INVALID_BLS_SIGNATURE",
    message: "The provider's current key did not sign this message.",
  }),
  MalformedBlsSignature: () => ({
    code: "INVALID_BLS_SIGNATURE",
    message: "The signature is malformed, or the call had too little gas.",
  }),
  BlsPrecompileUnavailable: () => ({
    code: "BLS_UNSUPPORTED",
    message: "The chain lacks EIP-2537, or the call had too little gas.",
  }),
  PriceNonceAlreadyUsed: ([consumer, nonce]) => ({
    code: "PRICE_NONCE_USED",
    message: `${consumer} has used price nonce ${nonce}.`,
  }),
  PriceMessageExpired: ([time]) => ({
    code: "PRICE_STALE",
    message: `The price could be used until ${formatTime(time)}. Fetch a new one.`,
  }),
  PriceDataLags: ([data, status]) => ({
    code: "PRICE_STALE",
    message: `The price is of ${formatTime(data)}, over 60 seconds before the market's status of ${formatTime(status)}.`,
  }),
  PriceMessageFromFuture: ([time]) => ({
    code: "PRICE_TOO_EARLY",
    message: `It is too early: the price is dated ${formatTime(time)}.`,
  }),
  WrongMarket: ([expected, signed]) => ({
    code: "PRICE_WRONG_MARKET",
    message: `The price is of ${signed}, and not of ${expected}.`,
  }),
} satisfies Explanations<SubscriptionOracleErrorCode, ErrorName>;

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toSubscriptionOracleError(error: unknown): SubscriptionOracleError | undefined {
  return toRefusal(
    error,
    SubscriptionOracleError,
    (reason) =>
      lookUp<SubscriptionOracleErrorCode>(explanations, reason) ?? quote("SUBSCRIPTION_ORACLE_REFUSED", reason),
  );
}

/** Tries a call to an oracle or a consumer without sending it, and throws if it would revert. */
export function checkSubscriptionOracleCall(client: Client, call: CallToCheck): Promise<void> {
  const message = "The call reverted without a reason.";
  return checkCall(
    client,
    call,
    toSubscriptionOracleError,
    (cause) => new SubscriptionOracleError({ code: "SUBSCRIPTION_ORACLE_REFUSED", message }, cause),
  );
}
