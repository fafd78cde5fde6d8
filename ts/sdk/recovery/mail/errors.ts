import { MortiseError } from "../../errors/base.js";

export type EmailErrorCode =
  | "EMAIL_MALFORMED"
  | "EMAIL_DUPLICATE_HEADER"
  | "EMAIL_MISSING_HEADER"
  | "EMAIL_UNSIGNED_HEADER"
  | "EMAIL_INVALID_FROM"
  | "EMAIL_INVALID_SUBJECT"
  | "EMAIL_IS_RESPONSE"
  | "EMAIL_NOT_A_COMMAND"
  | "DKIM_MALFORMED_SIGNATURE"
  | "DKIM_UNSUPPORTED_ALGORITHM"
  | "DKIM_PARTIAL_BODY"
  | "DKIM_DOMAIN_MISMATCH"
  | "DKIM_BODY_CHANGED"
  | "DKIM_BAD_SIGNATURE"
  | "DKIM_KEY_NOT_FOUND"
  | "DKIM_MALFORMED_KEY"
  | "DKIM_REVOKED_KEY"
  | "DKIM_WEAK_KEY"
  | "DKIM_UNSUPPORTED_KEY";

/** A message or a DKIM key that cannot stand for a guardian. */
export class EmailError extends MortiseError<EmailErrorCode> {
  override name = "EmailError";

  constructor(
    code: EmailErrorCode,
    shortMessage: string,
    { nextStep, cause }: { nextStep?: string; cause?: Error } = {},
  ) {
    super(shortMessage, { code, cause, metaMessages: nextStep ? [nextStep] : undefined });
  }
}

export const saveOriginal = 'Save the message from the inbox that received it, with "Download original" or the like.';

/** Anyone can send mail, so its text is shortened and its control characters escaped before it reaches a log. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}
