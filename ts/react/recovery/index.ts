export type { RecoveryOwner } from "../../sdk/recovery/newOwner.js";
export type { RecoveryAlert } from "../../sdk/recovery/relayer/alerts.js";
export type { RecoveryAttempt, RecoveryProgress } from "./attempt.js";
export type { EmailProgress } from "./emailRequest.js";
export { suggestThreshold } from "./guardianCalls.js";
export type { EmailGuardian, Guardian, GuardianGroup, GuardianKind, Guardians, WalletGuardian } from "./guardians.js";
export { formatRecoveryOwner, type NewKey } from "./newKey.js";
export type { PendingRecoveries, PendingRecovery } from "./pendingRecoveries.js";
export {
  type AddEmailGuardiansArgs,
  useAddEmailGuardians,
  useAddWalletGuardian,
  useGuardians,
  useInviteGuardians,
  useRemoveGuardian,
  useSetGuardianThreshold,
} from "./useGuardians.js";
export { useCancelRecovery, usePendingRecoveries } from "./usePendingRecoveries.js";
export { type UseRecoveryResult, useRecovery, useRecoveryAttempt } from "./useRecovery.js";
export { useRecoveryAlerts } from "./useRecoveryAlerts.js";
export { useRecoveryApproval } from "./useRecoveryApproval.js";
export { type RemainingModule, useRemainingAccess } from "./useRemainingAccess.js";
export {
  type ApprovalRequest,
  formatApprovalRequest,
  parseApprovalRequest,
  type WalletProgress,
} from "./walletRequest.js";
