export {
  checkSocialRecoveryCall,
  SocialRecoveryError,
  type SocialRecoveryErrorCode,
  toSocialRecoveryError,
} from "./errors.js";
export type { SocialRecoveryCall } from "./module.js";
export {
  getRelayedRecoveryTypedData,
  packRelayedSignatures,
  prepareRelayedRecovery,
  type RelayedRecoveryRequest,
  signRelayedRecovery,
  toRelayedRecoveryCall,
} from "./relayed.js";
export {
  getSocialRecoveryTypedData,
  prepareSocialRecovery,
  type SocialRecoveryRequest,
  signSocialRecovery,
  toConfirmSocialRecoveryCall,
  toExecuteSocialRecoveryCall,
  toFinalizeSocialRecoveryCall,
  toSubmitSocialRecoveryCall,
} from "./request.js";
export {
  toAddSocialGuardianCall,
  toBurnRelayNonceCall,
  toCancelSocialRecoveryCall,
  toRemoveSocialGuardianCall,
  toSetGracePeriodCall,
  toSetSocialThresholdCall,
} from "./settings.js";
export {
  getDisableSocialRecoveryCalls,
  type SocialRecoverySettings,
  toEnableSocialRecoveryCalls,
  toSocialRecoveryModule,
} from "./setUp.js";
export type { GuardianSignature } from "./signatures.js";
export { getSocialRecovery, getSocialRecoveryApprovers, type SocialRecoveryState } from "./state.js";
