import { privateKeyToAddress } from "viem/accounts";
import {
  type Connection,
  createLogger,
  openServer,
  parseSettings,
  type Server,
  type Variables,
} from "../../server/index.js";
import { CliError } from "../CliError.js";
import { developmentKey, keyIndexes } from "../chain/developmentKeys.js";
import { listen } from "../serve/listen.js";

export interface DevServerOptions {
  connection: Connection;
  chainId: number;
  rpcUrl: string;
  bundlerUrl: string;
  adminKey: string;
  isReady: () => boolean;
  /** Of the stand-ins for outside services. */
  variables: Variables;
  /** Is offered each request before the server. */
  intercept(request: Request): Response | Promise<Response> | undefined;
}

export const logger = createLogger("warn", process.stderr);

/** The user's own variables stay out: they name real chains. */
function toSettings({ chainId, rpcUrl, bundlerUrl, adminKey, variables }: DevServerOptions) {
  return parseSettings({
    ...variables,
    ALCHEMY_API_URL: rpcUrl,
    [`MORTISE_NODE_URL_${chainId}`]: rpcUrl,
    [`MORTISE_BUNDLER_URL_${chainId}`]: bundlerUrl,
    [`MORTISE_CONFIRMATIONS_${chainId}`]: "0",
    [`MORTISE_FIRST_BLOCK_${chainId}`]: "0",
    MORTISE_ADMIN_KEY: adminKey,
    MORTISE_PAYMASTER_OWNER: privateKeyToAddress(developmentKey(keyIndexes.deployer)),
    MORTISE_PAYMASTER_SIGNER_KEY: developmentKey(keyIndexes.paymasterSigner),
    MORTISE_RELAYER_KEY: developmentKey(keyIndexes.relayer),
    MORTISE_RELAYER_DAILY_BUDGET: "1000",
    MORTISE_RECOVERY_RELAYER: "on",
    MORTISE_EMAIL_RELAYER: "on",
    MORTISE_EMAIL_MAILS_PER_MAILBOX: "1000",
    MORTISE_WEBHOOKS_ALLOW_PRIVATE: "true",
    MORTISE_KEEPER: "on",
    MORTISE_ALLOWED_ORIGINS: "*",
    MORTISE_RATE_PER_SECOND: "10000",
    MORTISE_RATE_BURST: "10000",
    MORTISE_JOB_INTERVAL_MS: "1000",
    MORTISE_UPSTREAM_TIMEOUT_MS: "60000",
    MORTISE_SHUTDOWN_TIMEOUT_MS: "3000",
  });
}

/** Takes the port on loopback at once, and answers 503 but between `open` and `close`. */
export async function startServer(port: number) {
  let server: Server | undefined;
  let intercept: DevServerOptions["intercept"] | undefined;
  const listener = await listen(
    (request, bindings) =>
      intercept?.(request) ??
      server?.app.fetch(request, bindings) ??
      Response.json({ status: "unavailable" }, { status: 503 }),
    { host: "127.0.0.1", port },
  ).catch(({ code, message }: NodeJS.ErrnoException) => {
    throw new CliError(
      code === "EADDRINUSE"
        ? `Port ${port} is already in use. Stop what is listening on it, or pass a different --port.`
        : `Cannot listen on port ${port} (${message}). Pass a different --port.`,
    );
  });
  return {
    url: listener.url,
    async open(options: DevServerOptions): Promise<Server> {
      const { connection, isReady } = options;
      server = await openServer({ connection, settings: toSettings(options), logger, isReady });
      intercept = options.intercept;
      return server;
    },
    inboxPort: () => server?.services.mail.inboxPort,
    async close() {
      const closing = server?.close();
      server = intercept = undefined;
      await closing;
    },
    // The chain has stopped by then, so no request is worth waiting for.
    stop: () => listener.stop(0),
  };
}
