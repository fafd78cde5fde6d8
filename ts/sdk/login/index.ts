export { createMortiseSigner, type MortiseSigner, type MortiseSignerConfig } from "./createMortiseSigner.js";
export { LoginError, MfaRequiredError } from "./errors.js";
export type * from "./types.js";
