import type { Client, ContractErrorName } from "viem";
import type { emailRecoveryModuleAbi } from "../../../bindings/abis.js";
import { MortiseError } from "../../errors/base.js";
import { findRevertData } from "../../errors/causes.js";
import { decodeRevertReason, type RevertReason } from "../../errors/decodeRevertReason.js";
import { formatTime } from "../../errors/formatTime.js";
import { callPending } from "../../errors/refusals.js";
import type { EmailRecoveryCall } from "./module.js";

export type EmailRecoveryErrorCode =
  | "ADDRESS_WOULD_BE_PUBLIC"
  | "DKIM_KEY_NOT_TRUSTED"
  | "RECOVERY_TOO_EARLY"
  | "RECOVERY_NOT_SET_UP"
  | "RECOVERY_NOT_PENDING"
  | "RECOVERY_BELOW_THRESHOLD"
  | "RECOVERY_INVALID_APPROVAL"
  | "RECOVERY_REQUEST_LAPSED"
  | "RECOVERY_REFUSED";

type Details = { possibleAt?: number | undefined; reason?: RevertReason; cause?: Error };

export class EmailRecoveryError extends MortiseError<EmailRecoveryErrorCode> {
  override name = "EmailRecoveryError";
  /** The Unix second from which waiting alone lets the call through. */
  readonly possibleAt: number | undefined;
  /** The contract's own error, where a contract refused. */
  readonly reason: RevertReason | undefined;

  constructor(code: EmailRecoveryErrorCode, shortMessage: string, { possibleAt, reason, cause }: Details = {}) {
    super(shortMessage, { code, cause });
    this.possibleAt = possibleAt;
    this.reason = reason;
  }
}

type Explain = (args: readonly unknown[]) => [code: EmailRecoveryErrorCode, message: string, possibleAt?: number];

const invalid = (message: string): ReturnType<Explain> => ["RECOVERY_INVALID_APPROVAL", message];
const tooEarly = (what: string, time: unknown): ReturnType<Explain> => [
  "RECOVERY_TOO_EARLY",
  `It is too early: ${what} from ${formatTime(time)}.`,
  Number(time),
];

const explanations: Partial<Record<string, Explain>> = {
  DelayNotPassed: ([time]) => tooEarly("the recovery can be completed", time),
  RecoveryHasNotExpired: ([time]) => tooEarly("the request can be cleared", time),
  DkimKeyNotActiveYet: ([domain, , time]) => tooEarly(`this DKIM key of ${domain} counts`, time),
  DkimKeyNotTrusted: ([domain, keyHash]) => [
    "DKIM_KEY_NOT_TRUSTED",
    `The account does not trust the key ${keyHash} for ${domain}: it is unlisted, revoked or blocked.`,
  ],
  NoRecoveryRequest: ([hash]) => [
    "RECOVERY_NOT_PENDING",
    `There is no request ${hash}. Nobody voted for it, or it was completed, cancelled or cleared.`,
  ],
  NotEnoughWeight: ([weight, threshold]) => [
    "RECOVERY_BELOW_THRESHOLD",
    `The request has votes of weight ${weight} and needs ${threshold}.`,
  ],
  RecoveryRequestExpired: ([time]) => [
    "RECOVERY_REQUEST_LAPSED",
    `The request expired at ${formatTime(time)}. Prepare a new one.`,
  ],
  WrongRecoveryHash: () =>
    invalid("The vote is for another request, or the account has cancelled or changed its settings since."),
  EmailAlreadyUsed: () => invalid("This email has been submitted before."),
  NotInvited: () => invalid("The account has no invitation for this sender with this code."),
  AlreadyAccepted: () => invalid("This guardian has already accepted."),
  SenderNotGuardian: () => invalid("The sender has not accepted an invitation from the account."),
  GuardianAlreadyVoted: () => invalid("This guardian has already voted for the request."),
} satisfies Partial<Record<ContractErrorName<typeof emailRecoveryModuleAbi>, Explain>>;

/** Tries a call that anyone may send, so that a refusal costs no gas and comes with its cause. */
export async function checked(client: Client, { to, data }: EmailRecoveryCall): Promise<EmailRecoveryCall> {
  try {
    await callPending(client, { to, data });
    return { to, data };
  } catch (error) {
    const reason = decodeRevertReason(findRevertData(error) ?? "0x");
    if (!reason) throw error;
    const explain = explanations[reason.name ?? ""];
    const [code, message, possibleAt] = explain?.(reason.args ?? []) ?? [
      "RECOVERY_REFUSED",
      `The module refused with ${reason.message}.`,
    ];
    throw new EmailRecoveryError(code, message, { possibleAt, reason, cause: error as Error });
  }
}
