import { Methods } from "./api/Methods.js";
import { addApi } from "./api/route.js";
import { type AppOptions, createFrame } from "./app.js";
import type { Backend } from "./backend.js";
import { Chains } from "./chains/Chains.js";
import type { Connection } from "./database/Database.js";
import { toHealthCheck } from "./database/toHealthCheck.js";
import { Jobs } from "./jobs/Jobs.js";
import { ApiKeys } from "./keys/ApiKeys.js";
import { addServices, type Services } from "./services.js";
import type { App } from "./shell.js";
import { requireKeysInUse } from "./vault/keyUse.js";
import type { MasterKeys } from "./vault/MasterKeys.js";
import { Vault } from "./vault/Vault.js";

export interface ServerOptions extends AppOptions {
  /** From `openDatabase`. It stays open when the server closes. */
  connection: Connection;
  /** Whether this process does background work. Defaults to true. */
  runsJobs?: boolean;
  /** In place of `MORTISE_MASTER_KEYS`, for keys that a key management service holds. */
  masterKeys?: MasterKeys;
}

export interface Server {
  app: App;
  backend: Backend;
  services: Services;
  /** Ends the background work and closes the inbox. Stop taking requests first. */
  close(): Promise<void>;
}

/** The whole Mortise server: a Hono application and its background jobs. */
export async function openServer({ connection, runsJobs = true, ...options }: ServerOptions): Promise<Server> {
  const databaseAnswers = toHealthCheck(connection);
  const isReady = async () => (await options.isReady?.()) !== false && databaseAnswers();
  const { app, shell } = createFrame({ ...options, isReady });
  const { settings, logger, metrics, upstreams } = shell;
  const masterKeys = options.masterKeys ?? settings.masterKeys;
  const backend: Backend = {
    ...shell,
    db: connection.db,
    jobs: new Jobs({ connection, logger, metrics, intervalMs: settings.jobIntervalMs }),
    chains: new Chains(settings.chains, upstreams),
    keys: new ApiKeys(connection.db),
    methods: new Methods(),
    vault: masterKeys && new Vault(masterKeys),
    lookup: options.lookup,
  };
  if (backend.vault) await requireKeysInUse(backend.db, backend.vault);
  const services = addServices(app, backend);
  addApi(app, backend);

  async function close() {
    await Promise.all([
      backend.jobs.stop(settings.shutdownTimeoutMs),
      services.mail.close(),
      services.login?.close(),
      services.webhooks.close(),
    ]);
  }

  await services.mail.listen();
  try {
    if (runsJobs) await backend.jobs.start();
  } catch (error) {
    await services.mail.close();
    throw error;
  }
  return { app, backend, services, close };
}
