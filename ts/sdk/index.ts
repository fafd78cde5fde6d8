export { type Call, type ContractCall, decodeCalls, encodeCalls } from "./account/calls.js";
export type { MortiseEntryPointVersion } from "./account/contracts.js";
export { type MortiseAccount, type ToMortiseAccountParameters, toMortiseAccount } from "./account/toMortiseAccount.js";
export { type AccountConfiguration, getAccountConfiguration } from "./configuration/getAccountConfiguration.js";
export { getStoredConfiguration } from "./configuration/getStoredConfiguration.js";
export {
  encodeCancelHookRemoval,
  encodeForceRemoveHook,
  encodeScheduleHookRemoval,
  type Hook,
} from "./configuration/hookRemoval.js";
export type { ModuleEntity } from "./configuration/moduleEntity.js";
export {
  type EncodeInstallModuleParameters,
  type EncodeUninstallModuleParameters,
  encodeInstallModule,
  encodeUninstallModule,
  type Module,
  type ModuleType,
} from "./configuration/modules.js";
export { type PreparedUpgrade, type PrepareUpgradeParameters, prepareUpgrade } from "./configuration/prepareUpgrade.js";
export { encodeDisableOwner, encodeSetRoot, encodeTransferOwnership } from "./configuration/roots.js";
export * from "./dca/index.js";
export { type DeferredInstall, encodeCancelDeferredInstall } from "./deferred/deferredInstall.js";
export { type SignDeferredInstallParameters, signDeferredInstall } from "./deferred/signDeferredInstall.js";
export { getDelegate } from "./eip7702/getDelegate.js";
export {
  type SignMortiseAuthorizationParameters,
  signMortiseAuthorization,
} from "./eip7702/signMortiseAuthorization.js";
export {
  type ExecutionManifest,
  type ExecutionModule,
  encodeInstallExecution,
  encodeUninstallExecution,
} from "./erc6900/executions.js";
export { encodeInstallHook, encodeUninstallHook, type HookConfig, type HookInstall } from "./erc6900/hooks.js";
export {
  type EncodeExecuteWithRuntimeValidationParameters,
  encodeExecuteWithRuntimeValidation,
} from "./erc6900/runtimeValidation.js";
export type { HookData } from "./erc6900/segments.js";
export {
  type EncodeUninstallValidationParameters,
  encodeInstallValidation,
  encodeUninstallValidation,
  type ValidationInstall,
} from "./erc6900/validations.js";
export {
  AuthorizationRequiredError,
  CannotSignError,
  InvalidArgumentError,
  MortiseError,
  NotDeployedError,
} from "./errors/base.js";
export { type DecodeOptions, decodeRevertReason, type RevertReason } from "./errors/decodeRevertReason.js";
export { type EntryPointCode, entryPointCodes, type Fault } from "./errors/entryPointCodes.js";
export { getReceiptError } from "./errors/getReceiptError.js";
export { type MortiseActions, mortiseActions } from "./errors/mortiseActions.js";
export { toMortiseError } from "./errors/toMortiseError.js";
export { UserOperationError, type UserOperationErrorCode } from "./errors/userOperationError.js";
export * from "./extensions/index.js";
export * from "./hooks/index.js";
export * from "./keeper/index.js";
export * from "./login/index.js";
export * from "./oracle/index.js";
export * from "./oracle/subscription/index.js";
export {
  type AccountState,
  type GetSmartAccountAddressParameters,
  getAccountState,
  getSmartAccountAddress,
} from "./passkeys/accountState.js";
export { encodeSetDid, getDid } from "./passkeys/did.js";
export { PasskeyError, type PasskeyErrorCode } from "./passkeys/errors.js";
export { type IsOwnerOfParameters, isOwnerOf } from "./passkeys/isOwnerOf.js";
export { encodeAddPasskey, encodeRemovePasskey, type GetPasskeysParameters, getPasskeys } from "./passkeys/keys.js";
export type { Passkey, StoredPasskey } from "./passkeys/passkey.js";
export {
  type GetReplaceOwnerWithPasskeyCallsParameters,
  getReplaceOwnerWithPasskeyCalls,
} from "./passkeys/replaceOwner.js";
export {
  type CreatePasskeyParameters,
  createPasskey,
  type PasskeyCredential,
  type PasskeySignIn,
  type SignInWithPasskeyParameters,
  signInWithPasskey,
} from "./passkeys/signIn.js";
export {
  type PasskeyValidator,
  type ToPasskeyValidatorParameters,
  toPasskeyValidator,
} from "./passkeys/toPasskeyValidator.js";
export {
  estimateUserOpGas,
  getUserOpReceipt,
  sendUserOp,
  signUserOp,
  type UserOp,
  waitForReceipt,
} from "./passkeys/userOps.js";
export * from "./paymasters/index.js";
export * from "./provider/index.js";
export * from "./recovery/email/index.js";
export { getRemainingAccess, type RecoveryWarning, type RemainingAccess } from "./recovery/getRemainingAccess.js";
export * from "./recovery/mail/index.js";
export type { RecoveryOwner } from "./recovery/newOwner.js";
export * from "./recovery/relayer/index.js";
export * from "./recovery/social/index.js";
export * from "./recovery/zk/index.js";
export * from "./requests/index.js";
export * from "./sessions/index.js";
export type { Owner } from "./signers/key.js";
export { hashSignable, type Signable } from "./signers/signable.js";
export type { HookDataRequest, OperationToSign, Signer, SignerContext } from "./signers/signer.js";
export {
  type OwnableValidator,
  type ToOwnableValidatorParameters,
  toOwnableValidator,
} from "./signers/toOwnableValidator.js";
export {
  type SingleSignerValidation,
  type ToSingleSignerValidationParameters,
  toSingleSignerValidation,
} from "./signers/toSingleSignerValidation.js";
export type { WalletSiteConfig, WalletSiteMarket, WalletSiteToken } from "./site/config.js";
export * from "./solana/index.js";
export { type SponsorUserOpOptions, sponsorUserOp } from "./sponsorship/sponsorUserOp.js";
export * from "./strategies/index.js";
export { parseSwapRoute, type SwapRoute, type SwapRouteParameters, toSwapRoute } from "./swaps/route.js";
export * from "./wallet/index.js";
