export { getAddEmailGuardianCall } from "./addGuardian.js";
export {
  type EmailCommand,
  type EmailDraft,
  getEmailAcceptanceDraft,
  getEmailVoteDraft,
  parseEmailCommand,
} from "./commands.js";
export type { EmailRecoveryConfig } from "./config.js";
export {
  type GetEnableEmailRecoveryCallsParameters,
  getDisableEmailRecoveryCalls,
  getEnableEmailRecoveryCalls,
} from "./enrolment.js";
export { EmailRecoveryError, type EmailRecoveryErrorCode } from "./errors.js";
export {
  type CreateEmailInvitationsParameters,
  createEmailInvitations,
  type EmailInvitation,
  type EmailMode,
  getEmailGuardianCommitment,
  publicAddressNotice,
} from "./invitations.js";
export {
  type DkimKeyListing,
  type DkimKeyName,
  type DkimKeyOverride,
  type DkimKeyTrust,
  getDkimKeyListing,
  getDkimKeyTrust,
  toOverrideDkimKeyCall,
  toProposeDkimKeyCall,
  toRevokeDkimKeyCall,
} from "./keys.js";
export type { EmailModule, EmailRecoveryCall, EmailRecoveryTarget } from "./module.js";
export {
  type CreateEmailRelayerClientParameters,
  createEmailRelayerClient,
  type EmailRelayerClient,
  EmailRelayerError,
  type InviteEmailGuardiansParameters,
  type RelayedEmailRequest,
  type RelayedGuardians,
  type RelayedInvitations,
} from "./relayer.js";
export {
  type EmailRecoveryRequest,
  getClearEmailRequestCall,
  getCompleteEmailRecoveryCall,
  type PrepareEmailRecoveryParameters,
  prepareEmailRecovery,
} from "./request.js";
export {
  type EmailConfigChanges,
  getUpdateEmailRecoveryCall,
  toCancelEmailRecoveryCall,
  toRemoveEmailGuardianCall,
  toSetEmailThresholdCall,
} from "./settings.js";
export {
  type EmailRecoveryState,
  type EmailRequestState,
  getEmailRecovery,
  getEmailRequestState,
  listEmailRequests,
} from "./state.js";
export {
  encodeDkimEvidence,
  type GetGuardianEmailCallParameters,
  type GuardianEmailCall,
  getGuardianEmailCall,
} from "./submission.js";
