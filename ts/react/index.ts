"use client";

export type { DcaPlan } from "../sdk/dca/plans.js";
export { MortiseError } from "../sdk/errors/base.js";
export type { ExtensionKind, ExtensionListing } from "../sdk/extensions/listing.js";
export { matchesExtension } from "../sdk/extensions/searchExtensions.js";
export { LoginError, type MfaFactor, MfaRequiredError } from "../sdk/login/index.js";
export type { RecoveryOwner } from "../sdk/recovery/newOwner.js";
export type { RecoveryAlert } from "../sdk/recovery/relayer/alerts.js";
export type { PaymentRequest, PaymentRequestStatus } from "../sdk/requests/request.js";
export type { Permission } from "../sdk/sessions/permissions.js";
export type { Session } from "../sdk/sessions/session.js";
export type { WalletSiteConfig, WalletSiteMarket, WalletSiteToken } from "../sdk/site/config.js";
export type { CallsStatus } from "../sdk/wallet/status.js";
export type { FeePayment, PreparedCalls, SentCalls, WalletCapabilities } from "../sdk/wallet/types.js";
export { type SwitchAccountArgs, useAccount, useKnownAccounts, useSwitchAccount } from "./account/useAccount.js";
export { type SmartAccountClient, useSmartAccountClient, useSmartWalletClient } from "./account/useClients.js";
export {
  type AuthenticateParams,
  useAuthenticate,
  useLogout,
  useValidateMultiFactors,
} from "./auth/useAuthenticate.js";
export { useExportKey, useReplaceWithPasskey } from "./auth/useCustody.js";
export { useMFA, useMfaFactors } from "./auth/useMFA.js";
export { useLoginMethods, useSignerStatus, useUser } from "./auth/useUser.js";
export type { PendingCalls } from "./calls/ledger.js";
export type { CallsParameters } from "./calls/send.js";
export { usePendingCalls } from "./calls/usePendingCalls.js";
export { type SendCallsResult, usePrepareCalls, useSendCalls, useSendPreparedCalls } from "./calls/useSendCalls.js";
export { type SignMessageArgs, type SignTypedDataArgs, useSignMessage, useSignTypedData } from "./calls/useSign.js";
export { useWaitForCallsStatus } from "./calls/useWaitForCallsStatus.js";
export { type CreateConfigParameters, createConfig, type MortiseConfig } from "./config/createConfig.js";
export type { KnownAccount } from "./config/device.js";
export { NotOwnerError, NotSignedInError } from "./config/errors.js";
export type { MortiseState, MortiseUser, PasskeyCredential } from "./config/state.js";
export type { MortiseStorage } from "./config/store.js";
export type { SmartWalletClient } from "./config/walletClient.js";
export { useCallsMutation } from "./core/useCallsMutation.js";
export {
  type ChainContext,
  type ChainQueryOptions,
  useChainQuery,
  usePublicQuery,
  useRefresh,
} from "./core/useChainQuery.js";
export { useConfig } from "./core/useConfig.js";
export type { MutationArgs } from "./core/useMortiseMutation.js";
export { useStored } from "./core/useStored.js";
export type { DcaMarket, DcaQuote, DcaQuoteParameters } from "./dca/getDcaQuote.js";
export {
  type CreateDcaPlanVariables,
  useCancelDcaPlan,
  useCreateDcaPlan,
  usePauseDcaPlan,
  useResumeDcaPlan,
} from "./dca/mutations.js";
export { type DcaRun, useDcaPlans, useDcaQuote, useDcaRuns } from "./dca/queries.js";
export { type AccountExtension, isMortiseExtension } from "./extensions/getAccountExtensions.js";
export { canRemoveExtension, type RemoveExtensionVariables } from "./extensions/toRemovalData.js";
export {
  type InstallExtensionVariables,
  useExtensions,
  useInstallExtension,
  useInstalledExtensions,
  useRemoveExtension,
} from "./extensions/useExtensions.js";
export { type UseKeeperJobParameters, useKeeperJob } from "./keeper/useKeeperJob.js";
export { MortiseProvider, type MortiseProviderProps } from "./MortiseProvider.js";
export type { ActivityItem } from "./reads/activity/types.js";
export { useActivity } from "./reads/activity/useActivity.js";
export { type Balance, type TokenInfo, useBalances, useToken } from "./reads/tokens.js";
export { useChainTime } from "./reads/useChainTime.js";
export type { RecoveryAttempt, RecoveryProgress } from "./recovery/attempt.js";
export type { EmailProgress } from "./recovery/emailRequest.js";
export type {
  EmailGuardian,
  Guardian,
  GuardianGroup,
  GuardianKind,
  Guardians,
  WalletGuardian,
} from "./recovery/guardians.js";
export { suggestThreshold } from "./recovery/guardians.js";
export { formatRecoveryOwner, type NewKey } from "./recovery/newKey.js";
export type { PendingRecoveries, PendingRecovery } from "./recovery/pendingRecoveries.js";
export {
  type AddEmailGuardiansArgs,
  useAddEmailGuardians,
  useAddWalletGuardian,
  useGuardians,
  useInviteGuardians,
  useRemoveGuardian,
  useSetGuardianThreshold,
} from "./recovery/useGuardians.js";
export { useCancelRecovery, usePendingRecoveries } from "./recovery/usePendingRecoveries.js";
export { type UseRecoveryResult, useRecovery, useRecoveryAttempt } from "./recovery/useRecovery.js";
export { useRecoveryAlerts } from "./recovery/useRecoveryAlerts.js";
export { useRecoveryApproval } from "./recovery/useRecoveryApproval.js";
export { type RemainingModule, useRemainingAccess } from "./recovery/useRemainingAccess.js";
export {
  type ApprovalRequest,
  formatApprovalRequest,
  parseApprovalRequest,
  type WalletProgress,
} from "./recovery/walletRequest.js";
export {
  type RequestPaymentVariables,
  useApproveRequest,
  useCancelRequest,
  useCollectRequest,
  useRejectRequest,
  useRequestPayment,
  useSetOpenCollection,
} from "./requests/mutations.js";
export { type UsePaymentRequestsParameters, usePaymentRequests } from "./requests/usePaymentRequests.js";
export { parseSessionReply, toSessionReplyUrl } from "./sessions/sessionReply.js";
export { parseSessionRequest, type SessionRequest, toSessionRequestUrl } from "./sessions/sessionRequest.js";
export { type SessionConsent, useGrantSession, useSessionConsent } from "./sessions/useGrantSession.js";
export {
  type AccountSession,
  useForgetSessions,
  useRevokeAllSessions,
  useRevokeSession,
  useSessionDescription,
  useSessions,
} from "./sessions/useSessions.js";
export { mortiseConnector } from "./wagmi/mortiseConnector.js";
