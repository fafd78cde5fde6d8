import type { MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { refuse } from "./replies.js";

/** Alchemy's client adds these once it has a breadcrumb, and a browser sends nothing unless all are allowed. */
const tracingHeaders = ["traceparent", "tracestate", "x-alchemy-client-breadcrumb", "x-alchemy-client-trace-id"];

/** Refuses pages of other origins outright: CORS alone would hide the reply but still run the request. */
export function allowOrigins(origins: string[]): MiddlewareHandler {
  const allowsAll = origins.includes("*");
  const addCorsHeaders = cors({
    origin: allowsAll ? "*" : origins,
    allowMethods: ["GET", "POST"],
    allowHeaders: ["alchemy-aa-sdk-version", "authorization", "content-type", "x-chain", ...tracingHeaders],
    exposeHeaders: ["retry-after"],
    maxAge: 600,
  });
  return (context, next) => {
    const origin = context.req.header("origin");
    if (origin === undefined) return next();
    if (allowsAll || origins.includes(origin)) return addCorsHeaders(context, next);
    return Promise.resolve(refuse(403, "This origin is not allowed. Add it to MORTISE_ALLOWED_ORIGINS."));
  };
}
