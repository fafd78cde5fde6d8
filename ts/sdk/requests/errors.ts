import type { Address, Client, ContractErrorName } from "viem";
import { call } from "viem/actions";
import { assertDeployed } from "../errors/assertions.js";
import { MortiseError } from "../errors/base.js";
import { findRevertData, listCauses } from "../errors/causes.js";
import { decodeRevertReason } from "../errors/decodeRevertReason.js";
import { UserOperationError } from "../errors/userOperationError.js";
import type { RequestCall, requestModule } from "./module.js";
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

type Explanation = { code: PaymentRequestErrorCode; message: string; possibleAt?: number };

/** The request module refused a call, or would. */
export class PaymentRequestError extends MortiseError<PaymentRequestErrorCode> {
  override name = "PaymentRequestError";
  /** The Unix second from which waiting alone lets the call through. */
  readonly possibleAt: number | undefined;

  constructor({ code, message, possibleAt }: Explanation, cause?: Error) {
    super(message, { code, cause });
    this.possibleAt = possibleAt;
  }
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
    message: `It is too early: the next payment is due from ${toDate(time)}.`,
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
} satisfies Partial<Record<ErrorName, (args: readonly unknown[]) => Explanation>>;

export function toError(name: keyof typeof explanations, args: readonly unknown[], cause?: Error): PaymentRequestError {
  return new PaymentRequestError(explanations[name](args), cause);
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toPaymentRequestError(error: unknown): PaymentRequestError | undefined {
  const causes = listCauses(error);
  const explained = causes.find((cause) => cause instanceof PaymentRequestError);
  if (explained) return explained;
  const data = findRevertData(error);
  const ofOperation = causes.find((cause) => cause instanceof UserOperationError)?.reason;
  const reason = ofOperation ?? (data && decodeRevertReason(data));
  if (!reason) return undefined;

  const { name = "", args = [], message } = reason;
  const cause = error instanceof Error ? error : undefined;
  if (Object.hasOwn(explanations, name)) return toError(name as keyof typeof explanations, args, cause);
  return new PaymentRequestError({ code: "REQUEST_REFUSED", message: `The call reverted with ${message}.` }, cause);
}

/** Tries a call without sending it, and throws a `PaymentRequestError` if it would revert. */
export async function checkRequestCall(
  client: Client,
  { to, data, value, from }: RequestCall & { from: Address },
): Promise<void> {
  await assertDeployed(client, "The call's target", to);
  try {
    // The latest block of an idle chain would still be in a period that has ended.
    await call(client, { to, data, value, account: from, blockTag: "pending", batch: false });
  } catch (error) {
    const withoutReason = listCauses(error).some(({ name }) => name === "ExecutionRevertedError");
    const message = "The call reverted without a reason. The payer may lack the funds, or the payee refuse them.";
    throw (
      toPaymentRequestError(error) ??
      (withoutReason ? new PaymentRequestError({ code: "REQUEST_REFUSED", message }, error as Error) : error)
    );
  }
}

function toDate(seconds: unknown): string {
  const date = new Date(Number(seconds) * 1000);
  return Number.isNaN(date.getTime()) ? `second ${seconds}` : date.toISOString().replace(".000", "");
}
