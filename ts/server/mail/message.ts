import { canonicalMailbox } from "../../sdk/recovery/email/invitations.js";
import { isMailAddress } from "./address.js";

export interface OutgoingMail {
  /**
   * The same key is queued once. A word before its first colon, as in `alert:…`, is its topic. Each topic has its own
   * hourly limit for a recipient, so give mail that strangers can cause another topic than mail that must not wait.
   */
  key: string;
  /** A bare address. Check a user's with `mailAddress`. */
  to: string;
  subject: string;
  text: string;
  html?: string;
  replyTo?: string;
  /** A Message-ID. One that is malformed is left out, since it comes from a stranger's mail. */
  inReplyTo?: string;
  /** Whether this answers a message: `Auto-Submitted: auto-replied` in place of `auto-generated`. */
  autoReply?: boolean;
}

export type Message = Omit<OutgoingMail, "key">;

/** Why a message cannot be queued. It quotes nothing of the message. */
export class MailError extends Error {
  override name = "MailError";
}

const maxSubjectLength = 500;

/** Leaves nothing in a field that could start another header. */
export function toMessage({ to, subject, text, html, replyTo, inReplyTo, autoReply }: OutgoingMail): Message {
  const id = /^<?([!-;=?-~]{1,250})>?$/.exec(inReplyTo?.trim() ?? "")?.[1];
  return {
    to: readAddress("to", to),
    subject: subject
      .replace(/[\p{Cc}\s]+/gu, " ")
      .trim()
      .slice(0, maxSubjectLength),
    text,
    html,
    replyTo: replyTo === undefined ? undefined : readAddress("replyTo", replyTo),
    inReplyTo: id && `<${id}>`,
    autoReply,
  };
}

/** Spellings that reach one mailbox share a limit. */
export function quotaOf(key: string, { to }: Message): string {
  const topic = /^[a-z][a-z-]*(?=:)/i.exec(key)?.[0] ?? "";
  return `${topic}:${canonicalMailbox(to)}`;
}

function readAddress(field: string, text: string): string {
  if (isMailAddress(text.trim())) return text.trim();
  throw new MailError(`${field} must be a bare address such as ann@example.com.`);
}
