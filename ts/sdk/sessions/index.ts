export {
  type CompiledSession,
  compilePermissions,
  type SessionLeaf,
  type SessionPolicy,
} from "./compilePermissions.js";
export {
  type DescribeOptions,
  describeGrant,
  describePermissions,
  type GrantDescription,
  type PermissionsDescription,
} from "./describePermissions.js";
export { type EncodeSessionSignatureParameters, encodeSessionSignature } from "./encodeSessionSignature.js";
export { SessionError, type SessionErrorCode } from "./errors.js";
export { getSessionState, type SessionState } from "./getSessionState.js";
export { type GrantPermissionsParameters, grantPermissions } from "./grantPermissions.js";
export { type ListedSession, type ListSessionsParameters, listSessions } from "./listSessions.js";
export {
  type SessionManagementCall,
  toChangeSessionKeyCall,
  toRevokeAllSessionsCall,
  toRevokeSessionCall,
} from "./management.js";
export { buildMerkleTree, hashSessionLeaf } from "./merkle.js";
export { defaultGasLimit, parsePermissions } from "./parsePermissions.js";
export type { Amount, Condition, ParsedPermission, Period, Permission, PermissionType } from "./permissions.js";
export { type Allowance, type CallPlan, planCalls } from "./planCalls.js";
export {
  type CompleteGrantParameters,
  completeGrant,
  type PreparedGrant,
  type PrepareGrantParameters,
  prepareGrant,
} from "./prepareGrant.js";
export { type Session, toGrantInstall, toGrantTypedData, type UnsignedSession } from "./session.js";
export { type SessionAccount, type ToSessionAccountParameters, toSessionAccount } from "./toSessionAccount.js";
