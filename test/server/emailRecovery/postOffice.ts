import { createTransport } from "nodemailer";
import PostalMime, { type Email } from "postal-mime";
import { listenSmtp } from "../../../ts/server/mail/listenSmtp.js";
import { createMailProvider } from "../../support/mail.js";

export const inbox = "recovery@wallet.example";

export type PostOffice = Awaited<ReturnType<typeof startPostOffice>>;

/** The guardians' provider: it takes the relayer's mail over SMTP, and signs theirs. */
export async function startPostOffice() {
  const provider = createMailProvider("mail.example");
  const delivered: { to: string; email: Email }[] = [];
  const { port, close } = await listenSmtp({
    ...{ host: "127.0.0.1", port: 0, name: provider.domain, maxBytes: 2 ** 20, maxConnections: 50 },
    accepts: () => true,
    async take(raw, { to }) {
      const email = await PostalMime.parse(raw);
      delivered.push(...to.map((address) => ({ to: address.toLowerCase(), email })));
    },
  });
  return {
    provider,
    delivered,
    close,
    mailOf: (address: string) => delivered.filter(({ to }) => to === address.toLowerCase()).map(({ email }) => email),
    variables: {
      MORTISE_EMAIL_RELAYER: "on",
      MORTISE_SMTP_URL: `smtp://127.0.0.1:${port}`,
      MORTISE_MAIL_FROM: inbox,
      MORTISE_INBOX_ADDRESS: inbox,
      MORTISE_DKIM_DNS: "off",
      MORTISE_DKIM_RECORDS: JSON.stringify({ [`${provider.selector}._domainkey.${provider.domain}`]: provider.record }),
    },
  };
}

/** The subject that a mail program fills in when the reader opens the mail's link. */
export function subjectOfLink(email: Email | undefined): string {
  const link = new URL(/href="(mailto:[^"]+)"/.exec(email?.html ?? "")?.[1] ?? "");
  if (link.pathname !== inbox) throw new Error(`The link is to ${link.pathname}.`);
  return link.searchParams.get("subject") ?? "";
}

export async function sendOverSmtp(port: number | undefined, raw: Buffer, from: string): Promise<void> {
  const transport = createTransport({ host: "127.0.0.1", port, ignoreTLS: true });
  await transport.sendMail({ raw, envelope: { from, to: inbox } });
}
