import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { HTTPException } from "hono/http-exception";
import type { Address, Hash } from "viem";
import { listenSmtp } from "../../../server/mail/listenSmtp.js";
import type { LocalClients } from "../../chain/localClients.js";
import { resolveOptional } from "../../optionalDependency.js";
import { Messages } from "./Messages.js";
import { readMessage } from "./readMessage.js";
import { createRoutes } from "./routes.js";
import { sendAsGuardian } from "./sendAsGuardian.js";
import { domain, listDomainKey, openDomainKey, selector } from "./testDomain.js";

export interface MailboxOptions {
  /** The contracts must be deployed. The wallet client becomes the curator, and sends at most one transaction. */
  clients: LocalClients;
  /** The mailbox's own, inside the data folder, for its DKIM key and its messages. It is made if missing. */
  folder: string;
  /** `services.mail.inboxPort` of the server, once that is open. It is asked at each send. */
  inboxPort(): number | undefined;
}

export interface Mailbox {
  /** Guardians' addresses end in it. */
  domain: string;
  /** Give this as `curator` when enrolling guardians. The domain's key is active on its list. */
  curator: Address;
  keyHash: Hash;
  inboxAddress: string;
  /** For the server's settings: mail out, mail in, and the domain's DKIM record in place of DNS. */
  variables: Record<string, string>;
  /** Answers `/mailbox` and the paths under it. Undefined for any other request, which is the server's. */
  fetch(request: Request): Response | Promise<Response> | undefined;
  stop(): Promise<void>;
}

const inboxAddress = "recovery@mortise.test";

/**
 * Starts an SMTP sink on a free loopback port, and lists the test domain's DKIM key without moving the chain's time.
 * Start it before the server, give the server `variables`, and offer `fetch` each HTTP request first. Throws a
 * `CliError` if the optional postal-mime is missing.
 *
 * Scripts use `GET /mailbox/messages?address=…`, which answers `{messages: [{subject, text, links: [{url}], …}]}`,
 * newest first, and `POST /mailbox/send` with the JSON `{from, mailto}`.
 */
export async function startMailbox({ clients, folder, inboxPort }: MailboxOptions): Promise<Mailbox> {
  resolveOptional("postal-mime", "the development mailbox");
  await mkdir(folder, { recursive: true, mode: 0o700 });
  const { privateKey, record, keyHash } = await openDomainKey(join(folder, "dkim.pem"));
  const messages = await Messages.open(join(folder, "messages.json"));
  const curator = await listDomainKey(clients, keyHash);

  const sink = await listenSmtp({
    host: "127.0.0.1",
    port: 0,
    name: domain,
    maxBytes: 2 ** 20,
    maxConnections: 100,
    accepts: () => true,
    async take(raw, envelope) {
      const fields = await readMessage(raw);
      for (const to of envelope.to) await messages.add({ folder: "inbox", to, ...fields });
    },
  });
  const routes = createRoutes(messages, async (draft) => {
    const port = inboxPort();
    if (port === undefined) throw new HTTPException(503, { message: "The server is not running." });
    await sendAsGuardian(draft, privateKey, port);
    return messages.add({ folder: "sent", ...draft, links: [] });
  });

  return {
    domain,
    curator,
    keyHash,
    inboxAddress,
    variables: {
      MORTISE_SMTP_URL: `smtp://127.0.0.1:${sink.port}`,
      MORTISE_MAIL_FROM: `Mortise <${inboxAddress}>`,
      MORTISE_MAIL_PER_HOUR: "100000",
      MORTISE_INBOX_ADDRESS: inboxAddress,
      MORTISE_INBOX_PORT: "0",
      MORTISE_DKIM_DNS: "off",
      MORTISE_DKIM_RECORDS: JSON.stringify({ [`${selector}._domainkey.${domain}`]: record }),
    },
    fetch: (request) => (/^https?:\/\/[^/]+\/mailbox($|[/?])/.test(request.url) ? routes.fetch(request) : undefined),
    stop: sink.close,
  };
}
