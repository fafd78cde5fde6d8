import type { LookupFunction } from "node:net";
import { OpenAPIHono } from "@hono/zod-openapi";
import { type Logger, pino } from "pino";
import { Registry } from "prom-client";
import { allowOrigins } from "./http/allowOrigins.js";
import { limitBody } from "./http/limitBody.js";
import { limitRate } from "./http/limitRate.js";
import { observe } from "./http/observe.js";
import { RateLimiter } from "./http/RateLimiter.js";
import { answerError, refuse, refuseInvalidInput } from "./http/replies.js";
import { guardLogin } from "./login/guardLogin.js";
import { addProxy } from "./proxy/route.js";
import { parseSettings, type Settings } from "./settings/parseSettings.js";
import type { App, AppEnv, Shell } from "./shell.js";
import { addStatusRoutes } from "./status.js";
import { UpstreamClient } from "./upstream/UpstreamClient.js";

export interface AppOptions {
  /** The defaults, if absent. The application itself reads no variable and no file. */
  settings?: Settings;
  /** Nothing is logged without one. */
  logger?: Logger;
  /** The registry that `/metrics` shows. */
  metrics?: Registry;
  /** Whether everything the server depends on is up. */
  isReady?: () => boolean | Promise<boolean>;
  /** Resolves upstreams' host names in place of the system. */
  lookup?: LookupFunction;
}

/** The RPC proxy alone, as a Hono application. `openServer` adds the services that keep state. */
export function createApp(options: AppOptions = {}): App {
  return createFrame(options).app;
}

/** The middleware and the routes that need no database. */
export function createFrame({
  settings = parseSettings({}),
  logger = pino({ enabled: false }),
  metrics = new Registry(),
  isReady = () => true,
  lookup,
}: AppOptions): { app: App; shell: Shell } {
  const shell: Shell = {
    settings,
    logger,
    metrics,
    rateLimiter: new RateLimiter({ perSecond: settings.ratePerSecond, burst: settings.rateBurst }),
    upstreams: new UpstreamClient({ settings, logger, metrics, lookup }),
  };

  const app = new OpenAPIHono<AppEnv>({ defaultHook: refuseInvalidInput });
  app.notFound(() => refuse(404, "Not found"));
  app.onError((error) => answerError(error, logger));
  // A browser names the origin even when the wallet calls its own server.
  const walletOrigins = settings.site && settings.login ? [settings.login.url] : [];
  const checkOrigin = guardLogin(settings.login, allowOrigins([...settings.allowedOrigins, ...walletOrigins]));
  // Origins come before the limits, so that a page can read why it was refused.
  app.use(observe(shell), checkOrigin, limitRate(shell), limitBody(settings.maxBodyBytes));

  addStatusRoutes(app, shell, isReady);
  addProxy(app, shell);
  return { app, shell };
}
