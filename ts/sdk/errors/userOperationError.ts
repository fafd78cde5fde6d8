import { MortiseError } from "./base.js";
import type { RevertReason } from "./decodeRevertReason.js";
import { type Diagnosis, entryPointCodes, type Fault } from "./entryPointCodes.js";

const diagnoses = {
  ...entryPointCodes,
  EXECUTION_REVERTED: {
    summary: "The operation's calls reverted or ran out of gas.",
    fault: "sender",
    nextStep: "Correct the call that the reason points to. With no reason, check balances and `callGasLimit`.",
  },
  POST_OP_REVERTED: {
    summary: "The paymaster's `postOp` reverted, which undid the operation's calls.",
    fault: "paymaster",
    nextStep: "Check what the paymaster charges after the calls, or raise `paymasterPostOpGasLimit`.",
  },
  PREFUND_TOO_LOW: {
    summary: "The operation cost more than its gas limits had reserved, which undid its calls.",
    fault: "sender",
    nextStep: "Estimate gas again and send a new operation.",
  },
  OUT_OF_TIME_RANGE: {
    summary: "The account's signature or the sponsorship has expired, expires too soon or is not valid yet.",
    fault: "unknown",
    nextStep: "Ask the paymaster for fresh data, check the signing key's validity window, and sign again.",
  },
  PAYMASTER_REJECTED: {
    summary: "The paymaster refused the operation, or its deposit cannot cover it.",
    fault: "paymaster",
    nextStep: "Ask the paymaster's operator, or send the operation without it.",
  },
  REQUEST_REJECTED: {
    summary: "The bundler, paymaster service or node refused the request.",
    fault: "unknown",
    nextStep: "Correct what the details name. If they name a fault of the server, try again later.",
  },
  UNREACHABLE: {
    summary: "The bundler, paymaster service or node gave no usable answer.",
    fault: "unknown",
    nextStep: "Check the URL and the connection. The operation may have arrived: look for it before you send another.",
  },
  RECEIPT_TIMEOUT: {
    summary: "The operation was not included in time.",
    fault: "bundler",
    nextStep: "Keep waiting, or replace it by an operation with the same nonce and higher fees.",
  },
  USER_REJECTED: {
    summary: "The user declined the request in their wallet.",
    fault: "account",
    nextStep: "Ask again when the user wants to go on.",
  },
  UNKNOWN: {
    summary: "The operation failed.",
    fault: "unknown",
    nextStep: "See the details and the error's `cause`.",
  },
} as const satisfies Record<string, Diagnosis>;

export type UserOperationErrorCode = keyof typeof diagnoses;

/** Why a user operation failed, who is at fault and what to do next. */
export class UserOperationError extends MortiseError<UserOperationErrorCode> {
  override name = "UserOperationError";
  readonly fault: Fault;
  readonly nextStep: string;
  /** What the failing contract reverted with, if anything. */
  readonly reason: RevertReason | undefined;

  constructor(
    code: UserOperationErrorCode,
    { reason, cause }: { reason?: RevertReason | undefined; cause?: Error | undefined } = {},
  ) {
    const { summary, fault, nextStep } = diagnoses[code];
    super(`${code}: ${summary}`, {
      code,
      cause,
      metaMessages: [...(reason ? [`Reason: ${reason.message}`] : []), `At fault: ${fault}`, `Next step: ${nextStep}`],
    });
    this.fault = fault;
    this.nextStep = nextStep;
    this.reason = reason;
  }
}
