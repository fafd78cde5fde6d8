import { collectDefaultMetrics, Registry } from "prom-client";
import { createLogger, DatabaseError, loadVariables, parseSettings, SettingsError } from "../../server/index.js";
import { CliError } from "../CliError.js";
import { onStopRequest } from "../dev/stopRequests.js";
import { listen } from "./listen.js";
import { openApplication } from "./openApplication.js";
import { refuseDevelopmentKeys } from "./refuseDevelopmentKeys.js";

/** `mortise serve` */
export async function serve(): Promise<void> {
  try {
    await run();
  } catch (error) {
    throw error instanceof SettingsError || error instanceof DatabaseError ? new CliError(error.message) : error;
  }
}

async function run(): Promise<void> {
  const variables = loadVariables();
  refuseDevelopmentKeys(variables);
  const settings = parseSettings(variables);
  const logger = createLogger(settings.logLevel);
  const metrics = new Registry();
  collectDefaultMetrics({ register: metrics });
  const stopRequested = new Promise<void>((resolve) => onStopRequest(() => resolve()));

  let ready = true;
  const { app, database, close } = await openApplication({ settings, logger, metrics, isReady: () => ready });
  const listener = await listen(app.fetch, settings).catch(async ({ code }: NodeJS.ErrnoException) => {
    await close();
    throw new CliError(
      `Cannot listen on ${settings.host}, port ${settings.port} (${code}). Check MORTISE_HOST and PORT.`,
    );
  });
  const { chainUrls, fallbackUrl } = settings.proxy;
  const proxy = { chains: [...chainUrls.keys()], fallback: fallbackUrl !== undefined };
  logger.info({ url: listener.url, database, chainIds: settings.chains.map(({ id }) => id), ...proxy }, "listening");

  await stopRequested;
  ready = false;
  logger.info("stopping");
  const drained = await listener.stop(settings.shutdownTimeoutMs);
  await close();
  if (drained) logger.info("stopped");
  else logger.error("stopped, cutting off requests that outlasted MORTISE_SHUTDOWN_TIMEOUT_MS");
  // Upstream calls of work that was cut off would keep the process alive.
  process.exit(drained ? 0 : 1);
}
