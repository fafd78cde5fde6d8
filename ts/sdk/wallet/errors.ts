import type { Hex } from "viem";
import { MortiseError } from "../errors/base.js";
import type { Fault } from "../errors/entryPointCodes.js";
import type { SignedCalls } from "./types.js";

/** What the server says of a failure. */
export type WalletApiFailure = {
  /** Such as `AA21`, `EXECUTION_REVERTED`, `POLICY_REFUSED` or `UNREACHABLE`. */
  code: string;
  message: string;
  reason?: string | undefined;
  fault?: Fault | undefined;
  nextStep?: string | undefined;
  /** With `POLICY_REFUSED`. */
  rule?: string | undefined;
};

/** The server refused a request, or gave no answer. */
export class WalletApiError extends MortiseError {
  override name = "WalletApiError";
  /** Missing if no JSON-RPC error came back. */
  readonly rpcCode: number | undefined;
  readonly reason: string | undefined;
  readonly fault: Fault | undefined;
  readonly nextStep: string | undefined;
  readonly rule: string | undefined;

  constructor(failure: WalletApiFailure, { rpcCode, cause }: { rpcCode?: number | undefined; cause?: Error } = {}) {
    const { code, message, reason, fault, nextStep, rule } = failure;
    super(message, { code, cause, metaMessages: nextStep ? [`Next step: ${nextStep}`] : undefined });
    this.rpcCode = rpcCode;
    this.reason = reason;
    this.fault = fault;
    this.nextStep = nextStep;
    this.rule = rule;
  }
}

export type ReplyCheck =
  | "format"
  | "chain"
  | "account"
  | "calls"
  | "nonce"
  | "factory"
  | "delegate"
  | "payment"
  | "digest"
  | "permit"
  | "grant"
  | "signature";

/** The server's reply is not what was asked for. */
export class UntrustedReplyError extends MortiseError<"UNTRUSTED_REPLY"> {
  override name = "UntrustedReplyError";
  readonly check: ReplyCheck;

  /** @param problem Completes "The server's reply …". */
  constructor(check: ReplyCheck, problem: string, cause?: Error) {
    super(`The server's reply ${problem}.`, { code: "UNTRUSTED_REPLY", cause });
    this.check = check;
  }
}

export type CallsErrorCode = "CALLS_PENDING" | "CALLS_NOT_PENDING" | "CALLS_TIMEOUT";

/** The calls with this `id` are in the way, are past replacing, or have not ended in time. */
export class CallsError extends MortiseError<CallsErrorCode> {
  override name = "CallsError";
  readonly id: Hex;

  constructor(code: CallsErrorCode, id: Hex, cause?: Error) {
    const messages = {
      CALLS_PENDING: `Calls ${id} are pending on this nonce key. Wait for them, cancel them, or pass \`parallel: true\`.`,
      CALLS_NOT_PENDING: `Calls ${id} are no longer pending, so nothing was sent. See \`getCallsStatus\`.`,
      CALLS_TIMEOUT: `Calls ${id} have not ended in time, and may still land. Keep waiting, speed them up or cancel them.`,
    };
    super(messages[code], { code, cause });
    this.id = id;
  }
}

/** Signed calls went out and no answer came back. */
export class SendUnconfirmedError extends MortiseError<"SEND_UNCONFIRMED"> {
  override name = "SendUnconfirmedError";
  readonly signed: SignedCalls;

  constructor(signed: SignedCalls, cause: Error) {
    super("The server may or may not have accepted the calls.", {
      code: "SEND_UNCONFIRMED",
      cause,
      metaMessages: ["Pass this error's `signed` to `sendPreparedCalls`. Preparing the calls anew may run them twice."],
    });
    this.signed = signed;
  }
}
