import type { Address, Client, ContractErrorName } from "viem";
import type { ContractCall } from "../account/calls.js";
import { formatTime } from "../errors/formatTime.js";
import { checkCall, type Explanations, lookUp, quote, RefusalError, toRefusal } from "../errors/refusals.js";
import type { requestModule } from "./module.js";
import { statuses } from "./request.js";

export type PaymentRequestErrorCode =
  | "REQUEST_UNKNOWN"
  | "REQUEST_WRONG_STATUS"
  | "REQUEST_TOO_EARLY"
  | "REQUEST_WRONG_AMOUNT"
  | "REQUEST_NOT_ALLOWED"
  | "REQUEST_NOT_SET_UP"
  | "REQUEST_GAS_NOT_COVERED"
  | "REQUEST_REFUSED";

/** The request module refused a call, or would. */
export class PaymentRequestError extends RefusalError<PaymentRequestErrorCode> {
  override name = "PaymentRequestError";
}

type ErrorName = ContractErrorName<typeof requestModule.abi>;

const explanations = {
  UnknownRequest: ([payer, id]) => ({ code: "REQUEST_UNKNOWN", message: `${payer} has no request ${id}.` }),
  WrongRequestStatus: ([, status]) => ({
    code: "REQUEST_WRONG_STATUS",
    message: `The request's status is "${statuses[Number(status)]}", which does not allow this.`,
  }),
  PaymentNotDue: ([, time]) => ({
    code: "REQUEST_TOO_EARLY",
    message: `It is too early: the next payment is due from ${formatTime(time)}.`,
    possibleAt: Number(time),
  }),
  AmountOutsideRequest: ([amount, maximum]) => ({
    code: "REQUEST_WRONG_AMOUNT",
    message: `The amount must be from 1 to ${maximum}, but is ${amount}.`,
  }),
  FullAmountRequired: ([amount, required]) => ({
    code: "REQUEST_WRONG_AMOUNT",
    message: `Whoever collects for the payee must take all ${required}, not ${amount}.`,
  }),
  WrongRequestKind: ([, isRecurring]) => ({
    code: "REQUEST_NOT_ALLOWED",
    message: `The request is ${isRecurring ? "recurring" : "one-time"}, and the call is for the other kind.`,
  }),
  NotThePayee: ([, caller]) => ({ code: "REQUEST_NOT_ALLOWED", message: `${caller} is not the request's payee.` }),
  NotAPartyToRequest: ([, caller]) => ({
    code: "REQUEST_NOT_ALLOWED",
    message: `${caller} is neither the request's payer nor its payee.`,
  }),
  ProtectedTarget: ([target]) => ({
    code: "REQUEST_NOT_ALLOWED",
    message: `${target} cannot be a payee or a token: it is the payer, one of its modules or an EntryPoint.`,
  }),
  TransferRefused: ([token]) => ({
    code: "REQUEST_REFUSED",
    message: `${token} refused the transfer. The payer may lack the funds.`,
  }),
  WrongAmountMoved: ([token, amount, before, after]) => ({
    code: "REQUEST_REFUSED",
    message: `Paying ${amount} would take the payer's balance from ${before} to ${after}: ${token} takes a fee on top, or moves nothing.`,
  }),
  NotACollection: () => ({
    code: "REQUEST_NOT_ALLOWED",
    message: "A payee's operation must be exactly one call, which collects its request.",
  }),
  ExecutorNotInstalled: ([account]) => ({
    code: "REQUEST_NOT_SET_UP",
    message: `${account} has not installed the request module as an executor.`,
  }),
  PaymasterNotASponsor: ([paymaster]) => ({
    code: "REQUEST_GAS_NOT_COVERED",
    message: `The payer has not named the paymaster ${paymaster} as this request's sponsor.`,
  }),
  GasBudgetExceeded: ([cost, left]) => ({
    code: "REQUEST_GAS_NOT_COVERED",
    message: `The operation may cost ${cost} wei, and the request has ${left} for gas. Prepay more, or collect directly.`,
  }),
} satisfies Explanations<PaymentRequestErrorCode, ErrorName>;

export function toError(name: keyof typeof explanations, args: readonly unknown[]): PaymentRequestError {
  return new PaymentRequestError(explanations[name](args));
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toPaymentRequestError(error: unknown): PaymentRequestError | undefined {
  return toRefusal(
    error,
    PaymentRequestError,
    (reason) => lookUp<PaymentRequestErrorCode>(explanations, reason) ?? quote("REQUEST_REFUSED", reason),
  );
}

/** Tries a call without sending it, and throws a `PaymentRequestError` if it would revert. */
export function checkPaymentRequestCall(client: Client, call: ContractCall & { from: Address }): Promise<void> {
  const message = "The call reverted without a reason. The payer may lack the funds, or the payee refuse them.";
  return checkCall(
    client,
    call,
    toPaymentRequestError,
    (cause) => new PaymentRequestError({ code: "REQUEST_REFUSED", message }, cause),
  );
}
