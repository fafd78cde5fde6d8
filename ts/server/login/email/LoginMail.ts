import { randomUUID } from "node:crypto";
import type { Backend } from "../../backend.js";
import { composeMail, type MailPart } from "../../mail/composeMail.js";
import { type Message, toMessage } from "../../mail/message.js";
import type { OutgoingSettings } from "../../mail/settings.js";
import { smtpChannel } from "../../mail/smtpChannel.js";
import { Outbox } from "../../outbox/Outbox.js";
import { challengeMinutes } from "../Engine.js";
import type { LoginSecret } from "../LoginSecret.js";

interface SealedMail {
  sealed: string;
  expiresAt: number;
}

const loadCipher = () => import("better-auth/crypto");

/** An outbox of its own: its messages wait encrypted, behind no other mail, and only while their codes work. */
export class LoginMail {
  readonly #outbox: Outbox<SealedMail>;
  readonly #secret: LoginSecret;
  readonly #name: string;

  constructor(backend: Backend, outgoing: OutgoingSettings, secret: LoginSecret, name: string) {
    const smtp = smtpChannel(outgoing);
    this.#secret = secret;
    this.#name = name;
    this.#outbox = new Outbox(backend, {
      name: "login_mail",
      concurrency: smtp.concurrency,
      async deliver({ sealed, expiresAt }, id) {
        if (expiresAt <= Date.now()) return { status: "failed", reason: "expired" };
        const { symmetricDecrypt } = await loadCipher();
        const message: Message = JSON.parse(await symmetricDecrypt({ key: await secret.keyFor("mail"), data: sealed }));
        return smtp.deliver(message, id);
      },
    });
  }

  /** The code stays out of the subject, which relays log and locked phones show. */
  sendCode(to: string, code: string): Promise<void> {
    return this.#send(to, `Your ${this.#name} sign-in code`, [
      `Enter this code to sign in to ${this.#name}:`,
      { code },
    ]);
  }

  sendLink(to: string, link: string): Promise<void> {
    return this.#send(to, `Sign in to ${this.#name}`, [{ link, label: `Sign in to ${this.#name}` }]);
  }

  close(): Promise<void> {
    return this.#outbox.close();
  }

  async #send(to: string, subject: string, parts: MailPart[]): Promise<void> {
    const key = randomUUID();
    const body = composeMail([
      ...parts,
      `It works once, for ${challengeMinutes} minutes. Never pass it on: whoever has it can sign in as you.`,
      "If you did not ask for it, you need do nothing.",
    ]);
    const data = JSON.stringify(toMessage({ key, to, subject, ...body }));
    const { symmetricEncrypt } = await loadCipher();
    const sealed = await symmetricEncrypt({ key: await this.#secret.keyFor("mail"), data });
    await this.#outbox.add({ key, payload: { sealed, expiresAt: Date.now() + challengeMinutes * 60_000 } });
  }
}
