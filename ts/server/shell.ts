import type { HttpBindings } from "@hono/node-server";
import type { OpenAPIHono } from "@hono/zod-openapi";
import type { Logger } from "pino";
import type { Registry } from "prom-client";
import type { RateLimiter } from "./http/RateLimiter.js";
import type { Settings } from "./settings/parseSettings.js";
import type { UpstreamClient } from "./upstream/UpstreamClient.js";

export interface AppEnv {
  /** Absent when the application is called without a socket. */
  Bindings: Partial<HttpBindings>;
  /** `client` is the caller's key in the rate limiter. */
  Variables: { client: string };
}

export type App = OpenAPIHono<AppEnv>;

/** What every service is given. */
export interface Shell {
  settings: Settings;
  logger: Logger;
  metrics: Registry;
  rateLimiter: RateLimiter;
  upstreams: UpstreamClient;
}
