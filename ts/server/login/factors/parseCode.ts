import { LoginRefusal } from "../LoginRefusal.js";

export type Code = { kind: "totp" | "backup"; text: string };

/** Takes a code as people type and paste it. What cannot be a code is refused, and costs no attempt. */
export function parseCode(typed: string): Code {
  const text = typed
    .normalize("NFKC")
    .replace(/[\s\p{Pd}\p{Cf}]/gu, "")
    .toLowerCase();
  if (/^\d{6}$/.test(text)) return { kind: "totp", text };
  if (/^[0-9a-z]{16}$/.test(text)) return { kind: "backup", text };
  throw invalidCode("Enter the 6 digits from your authenticator app, or a backup code of 16 characters.");
}

export function invalidCode(message: string): LoginRefusal {
  return new LoginRefusal(400, "INVALID_MFA_CODE", message);
}
