import { MortiseError, type MortiseErrorOptions } from "../errors/base.js";
import type { MfaFactor } from "./types.js";

/** A refusal of the server's login, under the server's `code`, or a login that could not go on in the browser. */
export class LoginError extends MortiseError {
  override name = "LoginError";
  /** In seconds, when the server named a time to wait. */
  readonly retryAfter: number | undefined;

  constructor(shortMessage: string, options: MortiseErrorOptions & { retryAfter?: number | undefined }) {
    super(shortMessage, options);
    this.retryAfter = options.retryAfter;
  }
}

/** The user must give an authenticator's code, or a backup code. */
export class MfaRequiredError extends LoginError {
  override name = "MfaRequiredError";
  readonly multiFactors: MfaFactor[];

  constructor(multiFactors: MfaFactor[]) {
    super("Enter the code from your authenticator app, or a backup code.", { code: "MFA_REQUIRED" });
    this.multiFactors = multiFactors;
  }
}
