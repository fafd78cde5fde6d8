import { Counter } from "prom-client";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import { Outbox } from "../outbox/Outbox.js";
import type { SmtpListener } from "./listenSmtp.js";
import { MailError, type Message, type OutgoingMail, quotaOf, toMessage } from "./message.js";
import { openInbox } from "./openInbox.js";
import { smtpChannel } from "./smtpChannel.js";

export interface IncomingMail {
  /** Byte for byte as it arrived. Nothing in it has been checked. */
  raw: Buffer;
  /** Anyone can forge it. Empty for a bounce, and undefined if the inbound webhook was not told. */
  envelopeFrom: string | undefined;
  recipient: string;
}

/** Stores the message before it resolves. If it throws, the sender tries again, so it may see one message twice. */
export type MailHandler = (mail: IncomingMail) => Promise<unknown>;

/** The server's outbox and inbox. The job `mail` sends what is due, and waits for what is under way. */
export class Mail {
  readonly #backend: Backend;
  readonly #outbox: Outbox<Message> | undefined;
  readonly #handlers: MailHandler[] = [];
  readonly #received: Counter<"outcome">;
  #listener: SmtpListener | undefined;

  constructor(backend: Backend) {
    const { outgoing } = backend.settings.mail;
    this.#backend = backend;
    this.#outbox = outgoing && new Outbox(backend, smtpChannel(outgoing));
    this.#received = new Counter({
      name: "mortise_mail_received_total",
      help: "Messages that reached the inbox.",
      labelNames: ["outcome"],
      registers: [backend.metrics],
    });
  }

  /** Whether `send` works. MORTISE_SMTP_URL turns it on. */
  get enabled(): boolean {
    return this.#outbox !== undefined;
  }

  /** MORTISE_INBOX_ADDRESS, for `mailto:` links. Undefined while no mail can arrive. */
  get inboxAddress(): string | undefined {
    return this.#backend.settings.mail.inbox?.address;
  }

  /** The port that the SMTP listener took. */
  get inboxPort(): number | undefined {
    return this.#listener?.port;
  }

  /** Queues a message, which goes out at once, or when `tx` commits. False if the key was queued before. */
  async send(mail: OutgoingMail, tx?: Database): Promise<boolean> {
    if (!this.#outbox) throw new MailError("Mail is off. Set MORTISE_SMTP_URL and MORTISE_MAIL_FROM.");
    const payload = toMessage(mail);
    return this.#outbox.add({ key: mail.key, quota: quotaOf(mail.key, payload), payload }, tx);
  }

  onReceive(handler: MailHandler): void {
    this.#handlers.push(handler);
  }

  /** Gives a message to every handler. Rejects unless it was stored. */
  async receive(raw: Buffer, envelopeFrom: string | undefined): Promise<void> {
    const recipient = this.inboxAddress;
    try {
      if (!recipient || this.#handlers.length === 0) throw new MailError("No service takes mail.");
      for (const handler of this.#handlers) await handler({ raw, envelopeFrom, recipient });
      this.#received.inc({ outcome: "stored" });
    } catch (err) {
      this.#received.inc({ outcome: "failed" });
      this.#backend.logger.warn({ err, handlers: this.#handlers.length }, "incoming mail was not stored");
      throw err;
    }
  }

  /** Call this once every service has added its handler. */
  async listen(): Promise<void> {
    const { inbox } = this.#backend.settings.mail;
    this.#listener = inbox && (await openInbox(inbox, (raw, from) => this.receive(raw, from)));
  }

  async close(): Promise<void> {
    await Promise.all([this.#listener?.close(), this.#outbox?.close()]);
  }
}
