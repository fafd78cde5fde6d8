import type { Address } from "viem";
import type { LoginError } from "./errors.js";

export type User = {
  userId: string;
  email: string;
  /** The key that the server keeps for this user. It owns their account, and is not the account itself. */
  address: Address;
  /** The account that the user chose to open, by chain id. */
  accounts: Record<number, Address>;
};

export type MfaFactor = { multiFactorId: string; multiFactorType: "totp"; createdAt: string };

/** The server's view of a browser. */
export type LoginSession =
  | { status: "signedOut" }
  | { status: "mfaRequired"; email: string; multiFactors: MfaFactor[] }
  | { status: "signedIn"; user: User };

export type LoginMethods = { email: boolean; providers: { id: string; name: string }[] };

export type SignerStatus =
  "INITIALIZING" | "DISCONNECTED" | "AUTHENTICATING" | "AWAITING_EMAIL_AUTH" | "AWAITING_MFA_AUTH" | "CONNECTED";

export type SignerState = {
  status: SignerStatus;
  /** Set while `CONNECTED`. */
  user: User | null;
  /** The factors that may answer, while `AWAITING_MFA_AUTH`. */
  multiFactors: MfaFactor[];
  /** Who is signed in, or signing in. */
  email: string | undefined;
  /** Why the last step of a login failed. The next step clears it. */
  error: LoginError | undefined;
};

/** An authenticator's code, or a backup code. */
export type MfaAnswer = { multiFactorCode: string; multiFactorId?: string | undefined };

/** The code may be left out if this session gave one in the last five minutes. */
export type MfaProof = { multiFactorCode?: string | undefined };

export type SendEmailParameters = {
  email: string;
  /** Defaults to `otp`. */
  emailMode?: "otp" | "magicLink" | undefined;
  /** Where a link leads after the login. It may be relative to the page. */
  redirectUrl?: string | undefined;
};

export type EmailAuthParameters = SendEmailParameters & { type: "email"; multiFactors?: MfaAnswer[] | undefined };

export type OtpAuthParameters = {
  type: "otp";
  otpCode: string;
  /** Defaults to the address that this signer last had a mail sent to. */
  email?: string | undefined;
  multiFactors?: MfaAnswer[] | undefined;
};

export type OauthAuthParameters = {
  type: "oauth";
  authProviderId: string;
  mode: "redirect" | "popup";
  redirectUrl?: string | undefined;
};

export type AuthenticateParameters = EmailAuthParameters | OtpAuthParameters | OauthAuthParameters;

export type AddMfaParameters = MfaProof & { multiFactorType: "totp" };
export type NewMfaFactor = { multiFactorId: string; multiFactorType: "totp"; multiFactorTotpUrl: string };
export type AddMfaResult = NewMfaFactor & { multiFactors: [NewMfaFactor] };
export type VerifyMfaParameters = { multiFactorId: string; multiFactorCode: string };
/** `backupCodes` come with a user's first factor, and are never shown again. */
export type VerifyMfaResult = { multiFactors: MfaFactor[]; backupCodes?: string[] };
export type RemoveMfaParameters = MfaProof & { multiFactorIds: string[] };
export type MfaFactors = { multiFactors: MfaFactor[]; backupCodesLeft: number };
