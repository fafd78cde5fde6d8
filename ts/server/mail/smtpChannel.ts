import { createTransport } from "nodemailer";
import type { Channel, Outcome } from "../outbox/Outbox.js";
import type { Message } from "./message.js";
import type { OutgoingSettings } from "./settings.js";

const stepTimeoutMs = 15_000;
const deadlineMs = 60_000;

/** Hands messages to the operator's relay. */
export function smtpChannel({ smtp, from, perHour }: OutgoingSettings): Channel<Message> {
  const isLoopback = /^(localhost|127(\.\d+){3}|::1)$/.test(smtp.host);
  const domain = from.address.split("@")[1];
  const transport = createTransport({
    ...smtp,
    name: domain,
    // A password never crosses a network in the clear. A relay on this machine seldom has a valid certificate.
    requireTLS: smtp.auth !== undefined && !isLoopback,
    ignoreTLS: isLoopback,
    dnsTimeout: stepTimeoutMs,
    connectionTimeout: stepTimeoutMs,
    greetingTimeout: stepTimeoutMs,
    socketTimeout: 2 * stepTimeoutMs,
    disableFileAccess: true,
    disableUrlAccess: true,
  });

  async function deliver({ autoReply, ...message }: Message, id: string): Promise<Outcome> {
    try {
      await transport.sendMail({
        ...message,
        from,
        references: message.inReplyTo,
        messageId: `<${id}@${domain}>`,
        headers: { "Auto-Submitted": autoReply ? "auto-replied" : "auto-generated", "X-Auto-Response-Suppress": "All" },
        signal: AbortSignal.timeout(deadlineMs),
      });
      return { status: "sent" };
    } catch (error) {
      return judge(error as SmtpFailure);
    }
  }
  return { name: "mail", concurrency: 4, perHour, deliver };
}

type SmtpFailure = { code?: string; command?: string; responseCode?: number };

/** A refused login or sender is the operator's to mend, so only a refusal of this recipient or message is final. */
function judge({ code = "no code", command, responseCode }: SmtpFailure): Outcome {
  const isFinal = (responseCode ?? 0) >= 500 && (command === "RCPT TO" || command === "DATA");
  // The relay's own words may quote the recipient.
  return { status: isFinal ? "failed" : "retry", reason: [code, responseCode].filter(Boolean).join(" ") };
}
