export type { AccountsPage, ListAccountsParameters, RequestAccountParameters, WalletAccount } from "./accounts.js";
export {
  createMortiseWalletClient,
  type MortiseWalletClient,
  type MortiseWalletClientConfig,
} from "./createMortiseWalletClient.js";
export {
  CallsError,
  type CallsErrorCode,
  type ReplyCheck,
  SendUnconfirmedError,
  UntrustedReplyError,
  WalletApiError,
  type WalletApiFailure,
} from "./errors.js";
export type { WalletGrantParameters } from "./grantPermissions.js";
export type { ReplaceOptions } from "./sendCalls.js";
export type { WalletSigner } from "./signer.js";
export type { CallsStatus, WaitForCallsStatusParameters } from "./status.js";
export type {
  FeePayment,
  PrepareCallsParameters,
  PreparedCalls,
  SentCalls,
  SignedCalls,
  WalletCapabilities,
  WalletPermissions,
} from "./types.js";
