export { type DkimKey, type DkimRecord, parseDkimRecord } from "./dkimKey.js";
export { EmailError, type EmailErrorCode } from "./errors.js";
export type { RawEmail } from "./parseMessage.js";
export {
  type GuardianEmail,
  type KeySource,
  type ReadEmailParameters,
  type ResolveKey,
  readGuardianEmail,
  readSignedEmail,
  type SignedEmail,
} from "./readEmail.js";
