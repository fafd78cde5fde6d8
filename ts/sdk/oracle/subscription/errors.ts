import type { Address, Client, ContractErrorName } from "viem";
import { call } from "viem/actions";
import type { priceBoardAbi, subscriptionOracleAbi } from "../../../bindings/abis.js";
import type { Call } from "../../account/calls.js";
import { assertDeployed } from "../../errors/assertions.js";
import { MortiseError } from "../../errors/base.js";
import { findRevertData, listCauses } from "../../errors/causes.js";
import { decodeRevertReason } from "../../errors/decodeRevertReason.js";
import { UserOperationError } from "../../errors/userOperationError.js";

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
export class SubscriptionOracleError extends MortiseError<SubscriptionOracleErrorCode> {
  override name = "SubscriptionOracleError";

  constructor(code: SubscriptionOracleErrorCode, message: string, cause?: Error) {
    super(message, { code, cause });
  }
}

type ErrorName = ContractErrorName<typeof subscriptionOracleAbi> | ContractErrorName<typeof priceBoardAbi>;
type Explain = (args: readonly unknown[]) => [SubscriptionOracleErrorCode, string];

const explanations: Partial<Record<string, Explain>> = {
  UnknownSubscription: ([id]) => ["SUBSCRIPTION_UNKNOWN", `There is no subscription ${id}.`],
  SubscriptionTermsChanged: () => ["SUBSCRIPTION_TERMS_CHANGED", "The provider has other terms now. Read them again."],
  NotSubscriptionHolder: ([id, caller]) => ["NOT_SUBSCRIPTION_HOLDER", `${caller} does not hold subscription ${id}.`],
  WrongBlsSignature: () => ["INVALID_BLS_SIGNATURE", "The provider's current key did not sign this message."],
  MalformedBlsSignature: () => ["INVALID_BLS_SIGNATURE", "The signature is malformed, or the call had too little gas."],
  BlsPrecompileUnavailable: () => ["BLS_UNSUPPORTED", "The chain lacks EIP-2537, or the call had too little gas."],
  PriceNonceAlreadyUsed: ([consumer, nonce]) => ["PRICE_NONCE_USED", `${consumer} has used price nonce ${nonce}.`],
  PriceMessageExpired: ([time]) => ["PRICE_STALE", `The price could be used until ${toDate(time)}. Fetch a new one.`],
  PriceDataLags: ([data, status]) => [
    "PRICE_STALE",
    `The price is of ${toDate(data)}, over 60 seconds before the market's status of ${toDate(status)}.`,
  ],
  PriceMessageFromFuture: ([time]) => ["PRICE_TOO_EARLY", `It is too early: the price is dated ${toDate(time)}.`],
  WrongMarket: ([expected, signed]) => ["PRICE_WRONG_MARKET", `The price is of ${signed}, and not of ${expected}.`],
} satisfies Partial<Record<ErrorName, Explain>>;

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toSubscriptionOracleError(error: unknown): SubscriptionOracleError | undefined {
  const data = findRevertData(error);
  const ofOperation = listCauses(error).find((cause) => cause instanceof UserOperationError)?.reason;
  const reason = ofOperation ?? (data && decodeRevertReason(data));
  if (!reason) return undefined;

  const [code, message] = explanations[reason.name ?? ""]?.(reason.args ?? []) ?? [
    "SUBSCRIPTION_ORACLE_REFUSED",
    `The call reverted with ${reason.message}.`,
  ];
  return new SubscriptionOracleError(code, message, error instanceof Error ? error : undefined);
}

/** Tries a call to an oracle or a consumer without sending it, and throws if it would revert. */
export async function checkSubscriptionOracleCall(
  client: Client,
  { to, data, value, from }: Call & { from?: Address | undefined },
): Promise<void> {
  await assertDeployed(client, "The call's target", to);
  try {
    // To the latest block, a price that was signed since is from the future.
    await call(client, { to, data, value, account: from, blockTag: "pending", batch: false });
  } catch (error) {
    throw toSubscriptionOracleError(error) ?? error;
  }
}

/** A provider that signs milliseconds or worse can give a time that no `Date` holds. */
export function toDate(seconds: unknown): string {
  return new Date(Number(seconds) * 1000).toJSON()?.replace(".000", "") ?? `Unix time ${seconds}`;
}
