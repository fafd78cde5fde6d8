import type { Address, Client, ContractErrorName } from "viem";
import type { socialRecoveryModuleAbi } from "../../../bindings/abis.js";
import { formatTime } from "../../errors/formatTime.js";
import { checkCall, type Explanations, lookUp, quote, RefusalError, toRefusal } from "../../errors/refusals.js";
import type { SocialRecoveryCall } from "./module.js";

export type SocialRecoveryErrorCode =
  | "RECOVERY_TOO_EARLY"
  | "RECOVERY_ALREADY_PENDING"
  | "RECOVERY_NOT_PENDING"
  | "RECOVERY_NOT_SET_UP"
  | "RECOVERY_BELOW_THRESHOLD"
  | "RECOVERY_INVALID_APPROVAL"
  | "RECOVERY_REQUEST_LAPSED"
  | "RECOVERY_REFUSED";

/** The module refused a call. */
export class SocialRecoveryError extends RefusalError<SocialRecoveryErrorCode> {
  override name = "SocialRecoveryError";
}

type ErrorName = ContractErrorName<typeof socialRecoveryModuleAbi>;

const explanations = {
  GracePeriodNotOver: ([time]) => ({
    code: "RECOVERY_TOO_EARLY",
    message: `It is too early: the recovery can be finalized from ${formatTime(time)}.`,
    possibleAt: Number(time),
  }),
  RecoveryAlreadyPending: ([approvals, time]) => ({
    code: "RECOVERY_ALREADY_PENDING",
    message: `A recovery with ${approvals} approval(s) is pending. Until ${formatTime(time)}, only more can replace it.`,
    possibleAt: Number(time),
  }),
  NoPendingRecovery: ([account]) => ({
    code: "RECOVERY_NOT_PENDING",
    message: `No recovery of ${account} is pending. It was never executed, or it was cancelled or finalized.`,
  }),
  NoGuardians: ([account]) => ({ code: "RECOVERY_NOT_SET_UP", message: `${account} has no guardians.` }),
  RecoveryModuleNotEnabled: ([account]) => ({
    code: "RECOVERY_NOT_SET_UP",
    message: `${account} has not enabled the recovery module.`,
  }),
  NotEnoughApprovals: ([approvals, threshold]) => ({
    code: "RECOVERY_BELOW_THRESHOLD",
    message: `The request has ${approvals} approval(s) and needs ${threshold}.`,
  }),
  NotAGuardian: ([signer]) => ({
    code: "RECOVERY_INVALID_APPROVAL",
    message: `${signer} is not a guardian of the account.`,
  }),
  InvalidGuardianSignature: ([guardian]) => ({
    code: "RECOVERY_INVALID_APPROVAL",
    message: `${guardian} did not approve this request, or did so before the account's recovery nonce moved.`,
  }),
  RelayedRequestExpired: ([deadline]) => ({
    code: "RECOVERY_REQUEST_LAPSED",
    message: `The request's deadline passed at ${formatTime(deadline)}.`,
  }),
  RelayNonceAlreadySpent: () => ({
    code: "RECOVERY_REQUEST_LAPSED",
    message: "The request's nonce has been used, or the account burned it.",
  }),
  StaleRelayNonce: ([signedFor, current]) => ({
    code: "RECOVERY_REQUEST_LAPSED",
    message: `The request is for recovery nonce ${signedFor}, and the account is at ${current}. Sign a new one.`,
  }),
} satisfies Explanations<SocialRecoveryErrorCode, ErrorName>;

export function toError(name: keyof typeof explanations, args: readonly unknown[]): SocialRecoveryError {
  return new SocialRecoveryError(explanations[name](args));
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toSocialRecoveryError(error: unknown): SocialRecoveryError | undefined {
  return toRefusal(
    error,
    SocialRecoveryError,
    (reason) => lookUp<SocialRecoveryErrorCode>(explanations, reason) ?? quote("RECOVERY_REFUSED", reason),
  );
}

/** Tries a call without sending it, and throws a `SocialRecoveryError` if it would revert. */
export function checkSocialRecoveryCall(
  client: Client,
  call: SocialRecoveryCall & { from?: Address | undefined },
): Promise<void> {
  const message = "The call reverted without a reason.";
  return checkCall(
    client,
    call,
    toSocialRecoveryError,
    (cause) => new SocialRecoveryError({ code: "RECOVERY_REFUSED", message }, cause),
  );
}
