import type { ContractErrorName } from "viem";
import type { tokenPaymasterAbi } from "../../bindings/abis.js";
import { type Explanations, lookUp, RefusalError, toRefusal } from "../errors/refusals.js";

export type PaymasterErrorCode =
  | "TOKEN_PREPAYMENT_FAILED"
  | "TOKEN_TAKES_FEE"
  | "CHARGE_ABOVE_MAXIMUM"
  | "POST_OP_GAS_TOO_LOW"
  | "MALFORMED_PAYMASTER_DATA"
  | "NO_REFUND_OWED"
  | "EXCEEDS_EARNINGS";

/** A paymaster refused an operation or a call. */
export class PaymasterError extends RefusalError<PaymasterErrorCode> {
  override name = "PaymasterError";
}

const explanations = {
  PrepaymentFailed: ([token, account, amount]) => ({
    code: "TOKEN_PREPAYMENT_FAILED",
    message: `The paymaster could not take ${amount} units of ${token} from ${account}. It needs the balance and an allowance or a permit before the calls run.`,
  }),
  InexactTransfer: ([token]) => ({
    code: "TOKEN_TAKES_FEE",
    message: `${token} moves another amount than it is asked to, so the paymaster refuses it.`,
  }),
  ChargeAboveMaximum: ([charge, maximum]) => ({
    code: "CHARGE_ABOVE_MAXIMUM",
    message: `The operation may cost ${charge} token units, over the maximum of ${maximum}.`,
  }),
  PostOpGasLimitTooLow: ([limit, minimum]) => ({
    code: "POST_OP_GAS_TOO_LOW",
    message: `\`paymasterPostOpGasLimit\` is ${limit}, and must be at least ${minimum}.`,
  }),
  MalformedPaymasterData: () => ({
    code: "MALFORMED_PAYMASTER_DATA",
    message: "The data does not fit this paymaster. The token paymaster needs a `payment`, and the other takes none.",
  }),
  NoRefundOwed: ([token, account]) => ({ code: "NO_REFUND_OWED", message: `${account} is owed no ${token}.` }),
  ExceedsEarnings: ([token, , earnings]) => ({
    code: "EXCEEDS_EARNINGS",
    message: `Only ${earnings} units of ${token} may be withdrawn.`,
  }),
} satisfies Explanations<PaymasterErrorCode, ContractErrorName<typeof tokenPaymasterAbi>>;

/** Explains a paymaster's revert in an error from a call or an operation. Nothing comes back for any other error. */
export function toPaymasterError(error: unknown): PaymasterError | undefined {
  return toRefusal(error, PaymasterError, (reason) => lookUp<PaymasterErrorCode>(explanations, reason));
}
