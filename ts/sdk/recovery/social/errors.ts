import type { Address, Client, ContractErrorName } from "viem";
import { call } from "viem/actions";
import type { socialRecoveryModuleAbi } from "../../../bindings/abis.js";
import { assertDeployed } from "../../errors/assertions.js";
import { MortiseError } from "../../errors/base.js";
import { findRevertData, listCauses } from "../../errors/causes.js";
import { decodeRevertReason } from "../../errors/decodeRevertReason.js";
import { UserOperationError } from "../../errors/userOperationError.js";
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

type Explanation = { code: SocialRecoveryErrorCode; message: string; possibleAt?: number };

/** The module refused a call. */
export class SocialRecoveryError extends MortiseError<SocialRecoveryErrorCode> {
  override name = "SocialRecoveryError";
  /** The Unix second from which waiting alone lets the call through. */
  readonly possibleAt: number | undefined;

  constructor({ code, message, possibleAt }: Explanation, cause?: Error) {
    super(message, { code, cause });
    this.possibleAt = possibleAt;
  }
}

type ErrorName = ContractErrorName<typeof socialRecoveryModuleAbi>;

const explanations = {
  GracePeriodNotOver: ([time]) => ({
    code: "RECOVERY_TOO_EARLY",
    message: `It is too early: the recovery can be finalized from ${toDate(time)}.`,
    possibleAt: Number(time),
  }),
  RecoveryAlreadyPending: ([approvals, time]) => ({
    code: "RECOVERY_ALREADY_PENDING",
    message: `A recovery with ${approvals} approval(s) is pending. Until ${toDate(time)}, only more can replace it.`,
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
    message: `The request's deadline passed at ${toDate(deadline)}.`,
  }),
  RelayNonceAlreadySpent: () => ({
    code: "RECOVERY_REQUEST_LAPSED",
    message: "The request's nonce has been used, or the account burned it.",
  }),
  StaleRelayNonce: ([signedFor, current]) => ({
    code: "RECOVERY_REQUEST_LAPSED",
    message: `The request is for recovery nonce ${signedFor}, and the account is at ${current}. Sign a new one.`,
  }),
} satisfies Partial<Record<ErrorName, (args: readonly unknown[]) => Explanation>>;

export function toError(name: keyof typeof explanations, args: readonly unknown[], cause?: Error): SocialRecoveryError {
  return new SocialRecoveryError(explanations[name](args), cause);
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toSocialRecoveryError(error: unknown): SocialRecoveryError | undefined {
  const data = findRevertData(error);
  const ofOperation = listCauses(error).find((cause) => cause instanceof UserOperationError)?.reason;
  const reason = ofOperation ?? (data && decodeRevertReason(data));
  if (!reason) return undefined;

  const { name = "", args = [], message } = reason;
  const cause = error instanceof Error ? error : undefined;
  if (Object.hasOwn(explanations, name)) return toError(name as keyof typeof explanations, args, cause);
  return new SocialRecoveryError({ code: "RECOVERY_REFUSED", message: `The call reverted with ${message}.` }, cause);
}

/** Tries a call without sending it, and throws a `SocialRecoveryError` if it would revert. */
export async function checkSocialRecoveryCall(
  client: Client,
  { to, data, from }: SocialRecoveryCall & { from?: Address | undefined },
): Promise<void> {
  await assertDeployed(client, "The call's target", to);
  try {
    // The latest block of an idle chain would still be in a grace period that has ended.
    await call(client, { to, data, account: from, blockTag: "pending", batch: false });
  } catch (error) {
    throw toSocialRecoveryError(error) ?? error;
  }
}

function toDate(seconds: unknown): string {
  return new Date(Number(seconds) * 1000).toISOString().replace(".000", "");
}
