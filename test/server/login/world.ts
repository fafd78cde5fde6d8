import { randomBytes } from "node:crypto";
import PostalMime from "postal-mime";
import { expect, vi } from "vitest";
import { listen } from "../../../ts/cli/serve/listen.js";
import {
  type Connection,
  createLogger,
  openServer,
  parseSettings,
  type Server,
  type Variables,
} from "../../../ts/server/index.js";
import { listenSmtp } from "../../../ts/server/mail/listenSmtp.js";
import { baseVariables } from "../backend.js";
import { openTestDatabase } from "../databases.js";
import { Browser } from "./Browser.js";

export { Browser };

export const appOrigin = "https://app.wallet.example";
export const masterKeys = randomBytes(32).toString("hex");

export const newEmail = () => `user-${randomBytes(6).toString("hex")}@wallet.example`;

export type LoginWorld = Awaited<ReturnType<typeof startLogin>>;

/** The whole server with login on, and a mail relay for it. `variables` may depend on the server's URL. */
export async function startLogin(
  options: { variables?: Variables | ((url: string) => Promise<Variables>); connection?: Connection } = {},
) {
  const connection = options.connection ?? (await openTestDatabase());
  const inbox = await startInbox(connection);
  let server: Server;
  const listener = await listen((request, env) => server.app.fetch(request, env), { host: "127.0.0.1", port: 0 });
  const { url } = listener;
  const log: string[] = [];
  const variables = {
    ...baseVariables,
    MORTISE_LOGIN_URL: url,
    MORTISE_LOGIN_ORIGINS: appOrigin,
    MORTISE_LOGIN_MAILS_PER_CLIENT: "100000",
    MORTISE_MASTER_KEYS: masterKeys,
    MORTISE_SMTP_URL: `smtp://127.0.0.1:${inbox.port}`,
    MORTISE_MAIL_FROM: "mail@wallet.example",
    ...(typeof options.variables === "function" ? await options.variables(url) : options.variables),
  };
  const logger = createLogger("debug", { write: (line) => log.push(line) });
  server = await openServer({ connection, settings: parseSettings(variables), logger, runsJobs: false });

  async function askFor(emailMode: string, email: string, browser: Browser, redirectUrl?: string) {
    expect((await browser.call("/auth/email", { email, emailMode, redirectUrl })).json).toEqual({});
  }
  const readCode = async (email: string) => /^\d{6}$/m.exec(await inbox.next(email))?.[0] as string;
  const readLink = async (email: string) => /^http\S+$/m.exec(await inbox.next(email))?.[0] as string;
  const mailCode = (email: string) => askFor("otp", email, new Browser(url)).then(() => readCode(email));

  return {
    ...server,
    url,
    connection,
    log,
    inbox,
    readCode,
    readLink,
    mailCode,
    mailLink: (email: string, redirectUrl?: string) =>
      askFor("magicLink", email, new Browser(url), redirectUrl).then(() => readLink(email)),
    /** Passes the first factor. */
    async signIn(email = newEmail(), browser = new Browser(url)): Promise<Browser> {
      expect((await browser.call("/auth/otp", { email, otpCode: await mailCode(email) })).status).toBe(200);
      return browser;
    },
    async stop() {
      await listener.stop(0);
      await server.close();
      await inbox.close();
      if (!options.connection) await connection.close();
    },
  };
}

/** Any replica may deliver what another queued, so those of one database fill one list. */
const unreadByDatabase = new WeakMap<Connection, { to: string; text: string }[]>();

async function startInbox(connection: Connection) {
  const unread = unreadByDatabase.get(connection) ?? [];
  unreadByDatabase.set(connection, unread);
  const state = { isDown: false };
  const { port, close } = await listenSmtp({
    host: "127.0.0.1",
    port: 0,
    name: "wallet.example",
    maxBytes: 2 ** 20,
    maxConnections: 100,
    accepts: () => true,
    async take(raw, envelope) {
      if (state.isDown) throw new Error("The relay is down.");
      const { text = "" } = await PostalMime.parse(raw);
      unread.push(...envelope.to.map((to) => ({ to, text })));
    },
  });
  /** Waits for the oldest unread message to an address. */
  const next = (address: string) =>
    vi.waitFor(
      () => {
        const index = unread.findIndex(({ to }) => to === address.trim().toLowerCase());
        if (index === -1) throw new Error(`No mail came for ${address}.`);
        return unread.splice(index, 1)[0]?.text as string;
      },
      { timeout: 30_000, interval: 10 },
    );
  return { port, close, state, unread, next };
}
