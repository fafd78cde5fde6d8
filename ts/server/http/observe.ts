import type { Context, MiddlewareHandler } from "hono";
import { matchedRoutes } from "hono/route";
import { Histogram } from "prom-client";
import type { Shell } from "../shell.js";

/** Logs and times each request under its route's pattern. A path may hold an API key, and paths are endless. */
export function observe({ logger, metrics }: Shell): MiddlewareHandler {
  const durations = new Histogram({
    name: "mortise_http_request_duration_seconds",
    help: "Time to answer a request.",
    labelNames: ["route", "status"],
    registers: [metrics],
  });
  return async (context, next) => {
    const start = performance.now();
    await next();
    const ms = performance.now() - start;
    const route = routeOf(context);
    const { status } = context.res;
    durations.observe({ route, status }, ms / 1000);
    logger.info({ method: context.req.method, route, status, ms: Math.round(ms) }, "request");
  };
}

/** Middleware is registered for the method `ALL`. */
function routeOf(context: Context): string {
  return matchedRoutes(context).find(({ method }) => method !== "ALL")?.path ?? "other";
}
