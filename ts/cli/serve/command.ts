import { collectDefaultMetrics, Registry } from "prom-client";
import {
  createApp,
  createLogger,
  loadVariables,
  parseSettings,
  type Settings,
  SettingsError,
} from "../../server/index.js";
import { CliError } from "../CliError.js";
import { onStopRequest } from "../dev/stopRequests.js";
import { listen } from "./listen.js";
import { refuseDevelopmentKeys } from "./refuseDevelopmentKeys.js";

/** `mortise serve` */
export async function serve(): Promise<void> {
  const settings = loadSettings();
  const logger = createLogger(settings.logLevel);
  const metrics = new Registry();
  collectDefaultMetrics({ register: metrics });
  const stopRequested = new Promise<void>((resolve) => onStopRequest(() => resolve()));

  let ready = true;
  const app = createApp({ settings, logger, metrics, isReady: () => ready });
  const listener = await listen(app.fetch, settings).catch(({ code }: NodeJS.ErrnoException) => {
    throw new CliError(
      `Cannot listen on ${settings.host}, port ${settings.port} (${code}). Check MORTISE_HOST and PORT.`,
    );
  });
  const { chainUrls, fallbackUrl } = settings.proxy;
  logger.info({ url: listener.url, chains: [...chainUrls.keys()], fallback: fallbackUrl !== undefined }, "listening");

  await stopRequested;
  ready = false;
  logger.info("stopping");
  if (await listener.stop(settings.shutdownTimeoutMs)) return logger.info("stopped");
  logger.error("stopped, cutting off requests that outlasted MORTISE_SHUTDOWN_TIMEOUT_MS");
  // Their upstream calls would keep the process alive.
  process.exit(1);
}

function loadSettings(): Settings {
  try {
    const variables = loadVariables();
    refuseDevelopmentKeys(variables);
    return parseSettings(variables);
  } catch (error) {
    throw error instanceof SettingsError ? new CliError(error.message) : error;
  }
}
