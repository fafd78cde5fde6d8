import type { MiddlewareHandler } from "hono";
import type { AppEnv, Shell } from "../shell.js";
import { identifyClient } from "./identifyClient.js";
import { refuse } from "./replies.js";

/** Charges each request one call, before its body is read. A route that takes batches charges the other entries. */
export function limitRate({ settings, rateLimiter }: Shell): MiddlewareHandler<AppEnv> {
  const message = `Too many requests. The limit is ${settings.ratePerSecond} calls a second.`;
  return (context, next) => {
    // A busy server must not look dead to its supervisor.
    if (context.req.path === "/health") return next();
    const peer = context.env?.incoming?.socket.remoteAddress;
    const client = identifyClient(peer, context.req.header("x-forwarded-for"), settings.trustedProxies);
    context.set("client", client);
    return rateLimiter.take(client, 1) === 1 ? next() : Promise.resolve(refuse(429, message, { "retry-after": "1" }));
  };
}
