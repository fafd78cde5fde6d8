import { listen } from "../../ts/cli/serve/listen.js";
import { type Connection, createLogger, openServer, parseSettings, type Variables } from "../../ts/server/index.js";
import { openTestDatabase } from "./databases.js";

export const adminKey = "the-admin-key-of-the-server-under-test";

export interface BackendOptions {
  /** Served as chain 31337, with every block final at once. */
  stack?: { rpcUrl: string; bundlerUrl?: string };
  variables?: Variables;
  /** Another server's, for a replica or a restart. */
  connection?: Connection;
  /** Off by default: a test runs the job that it is about, by `backend.jobs.run`. */
  runsJobs?: boolean;
}

export type TestServer = Awaited<ReturnType<typeof startBackend>>;

export function chainVariables({ rpcUrl, bundlerUrl = rpcUrl }: NonNullable<BackendOptions["stack"]>): Variables {
  return { MORTISE_NODE_URL_31337: rpcUrl, MORTISE_BUNDLER_URL_31337: bundlerUrl, MORTISE_CONFIRMATIONS_31337: "0" };
}

export const baseVariables: Variables = {
  MORTISE_ADMIN_KEY: adminKey,
  MORTISE_JOB_INTERVAL_MS: "500",
  MORTISE_RATE_PER_SECOND: "100000",
  MORTISE_RATE_BURST: "100000",
};

/** The whole server on loopback, with an API key. */
export async function startBackend({ stack, variables, connection: shared, runsJobs = false }: BackendOptions = {}) {
  const connection = shared ?? (await openTestDatabase());
  const log: string[] = [];
  const logger = createLogger("debug", { write: (line) => log.push(line) });
  const settings = parseSettings({ ...baseVariables, ...(stack && chainVariables(stack)), ...variables });
  const server = await openServer({ connection, settings, logger, runsJobs });
  const listener = await listen(server.app.fetch, { host: "127.0.0.1", port: 0 });
  const { secret: apiKey } = await server.backend.keys.create("tests");
  return {
    ...server,
    ...toCaller(listener.url, apiKey),
    connection,
    log,
    async stop() {
      await listener.stop(0);
      await server.close();
      if (!shared) await connection.close();
    },
  };
}

/** Speaks to a server as an app and as its operator. */
export function toCaller(url: string, apiKey: string) {
  const apiUrl = `${url}/v2/${apiKey}`;
  return {
    url,
    apiKey,
    apiUrl,
    /** Returns the result, or throws an error that has the answer's `code` and `data`. */
    async rpc(method: string, ...params: unknown[]) {
      const response = await fetch(apiUrl, {
        method: "POST",
        body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }),
      });
      const { result, error } = await response.json();
      if (error) throw Object.assign(new Error(error.message ?? error), { code: error.code, data: error.data });
      return result;
    },
    async admin(method: string, path: string, body?: unknown) {
      const response = await fetch(`${url}/admin${path}`, {
        method,
        headers: { authorization: `Bearer ${adminKey}`, "content-type": "application/json" },
        body: body === undefined ? undefined : JSON.stringify(body),
      });
      const text = await response.text();
      return { status: response.status, json: text && JSON.parse(text) };
    },
  };
}
