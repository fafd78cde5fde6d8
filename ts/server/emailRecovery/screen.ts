import type { Hex } from "viem";
import { type EmailCommand, EmailError, parseEmailCommand } from "../../sdk/index.js";
import { type Field, filterFields, getOnlyField } from "../../sdk/recovery/mail/fields.js";
import { parseMailbox } from "../../sdk/recovery/mail/mailbox.js";
import { parseMessage } from "../../sdk/recovery/mail/parseMessage.js";
import { assertNotResponse } from "../../sdk/recovery/mail/responses.js";
import { decodeSubject, splitSubject } from "../../sdk/recovery/mail/subject.js";

/** What a message says of itself. Nothing here is verified. */
export interface Claims {
  sender: string;
  command: EmailCommand | undefined;
  code: Hex | undefined;
  messageId: string | undefined;
}

const replyFields = ["in-reply-to", "references"];
/** Programs that set none of the fields that the SDK knows. */
const automaticFields = ["list-id", "list-unsubscribe", "x-auto-response-suppress", "x-failed-recipients", "x-loop"];
const automaticSender = /^(mailer-daemon|postmaster|no-?reply|do-?not-?reply)@/;
const automaticSubject = /^\s*(auto(matic)?[ -]?(reply|response)|auto:|out of (the )?office|undeliver)/i;

/** Undefined for what a program sent, and for what has no one sender and subject. A person's reply passes. */
export function screen(raw: Uint8Array): Claims | undefined {
  return unlessRefused(() => {
    const { fields } = parseMessage(raw);
    assertNotResponse(fields.filter(({ name }) => !replyFields.includes(name)));
    const sender = parseMailbox(getOnlyField(fields, "From").value);
    const { value } = getOnlyField(fields, "Subject");
    const subject = unlessRefused(() => decodeSubject(value)) ?? "";
    if (fields.some(({ name }) => automaticFields.includes(name))) return undefined;
    if (automaticSender.test(sender) || automaticSubject.test(subject)) return undefined;

    const { command: text = "", code } = unlessRefused(() => splitSubject(subject)) ?? {};
    const command =
      parseEmailCommand(text) ?? parseEmailCommand(text, "accountHiding") ?? parseEmailCommand(text, "safe");
    return { sender, command, code, messageId: readMessageId(fields) };
  });
}

function readMessageId(fields: readonly Field[]): string | undefined {
  return /^\s*(<[!-;=?-~]{3,250}>)\s*$/.exec(filterFields(fields, "Message-ID")[0]?.value ?? "")?.[1];
}

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof EmailError) return undefined;
    throw error;
  }
}
