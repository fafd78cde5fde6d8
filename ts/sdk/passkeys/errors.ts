import { MortiseError } from "../errors/base.js";
import { listCauses } from "../errors/causes.js";

const messages = {
  PASSKEY_UNSUPPORTED: "Passkeys do not work here. They need a browser, and a page on https or on localhost.",
  PASSKEY_WRONG_DOMAIN: "Passkeys do not work at this address. Open the page by a domain name that `rpId` covers.",
  PASSKEY_DECLINED: "The passkey prompt was closed or timed out, or this device has no passkey for the site.",
  PASSKEY_FAILED: "The device could not use a passkey.",
} as const;

export type PasskeyErrorCode = keyof typeof messages;

/** The browser or the authenticator gave no usable answer. */
export class PasskeyError extends MortiseError<PasskeyErrorCode> {
  override name = "PasskeyError";

  constructor(code: PasskeyErrorCode, cause?: Error) {
    super(messages[code], { code, cause });
  }
}

const codesByException: Record<string, PasskeyErrorCode> = {
  NotAllowedError: "PASSKEY_DECLINED",
  AbortError: "PASSKEY_DECLINED",
  SecurityError: "PASSKEY_WRONG_DOMAIN",
  NotSupportedError: "PASSKEY_UNSUPPORTED",
};

/** Names the browser's exception, which libraries wrap in errors of their own. */
export function toPasskeyError(error: unknown): PasskeyError {
  if (error instanceof PasskeyError) return error;
  const code = listCauses(error)
    .map((cause) => codesByException[(cause as Error).name])
    .find(Boolean);
  return new PasskeyError(code ?? "PASSKEY_FAILED", error as Error);
}
