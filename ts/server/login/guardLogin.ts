import type { Context, MiddlewareHandler } from "hono";
import { cors } from "hono/cors";
import { reply } from "../http/replies.js";
import { VaultError } from "../vault/Vault.js";
import { LoginRefusal } from "./LoginRefusal.js";
import { Origins } from "./Origins.js";
import type { LoginSettings } from "./settings.js";

/** For the refusals that the rest of the server words. */
const codes: Record<number, string> = { 404: "NOT_FOUND", 413: "TOO_LARGE", 429: "RATE_LIMITED", 500: "SERVER_ERROR" };

/** Takes the place of `others` under `/auth`, where a request carries a cookie and so needs stricter origins. */
export function guardLogin(settings: LoginSettings | undefined, others: MiddlewareHandler): MiddlewareHandler {
  if (!settings) return others;
  const origins = new Origins(settings);
  const addCorsHeaders = cors({
    origin: (origin) => (origins.trusts(origin) ? origin : null),
    credentials: true,
    allowMethods: ["GET", "POST"],
    allowHeaders: ["content-type"],
    exposeHeaders: ["retry-after"],
    maxAge: 600,
  });

  const guard: MiddlewareHandler = (context, next) =>
    addCorsHeaders(context, async () => {
      const refusal = checkCaller(context, origins);
      if (refusal) context.res = toResponse(refusal);
      else await next();
      const thrown = toRefusal(context.error);
      if (thrown) context.res = toResponse(thrown);
      else await addCode(context);
      context.header("cache-control", "no-store");
      context.header("x-content-type-options", "nosniff");
    });
  return (context, next) => (context.req.path.startsWith("/auth/") ? guard : others)(context, next);
}

/** SameSite=Lax alone would let in every other subdomain, and every other port. */
function checkCaller({ req }: Context, origins: Origins): LoginRefusal | undefined {
  const origin = req.header("origin");
  const site = req.header("sec-fetch-site");
  const isPost = req.method === "POST";
  // A program sends neither header, and has no cookie but its own.
  if (origin === undefined ? isPost && site?.match(/^(cross|same)-site$/) : !origins.trusts(origin)) {
    return new LoginRefusal(403, "ORIGIN_NOT_ALLOWED", "This origin may not log in. Add it to MORTISE_LOGIN_ORIGINS.");
  }
  if (isPost && site === "cross-site") {
    const message =
      "The page and the server must be on one site, or the browser drops the login's cookie. " +
      "On one machine, call both localhost or both 127.0.0.1.";
    return new LoginRefusal(403, "CROSS_SITE", message);
  }
  return undefined;
}

function toRefusal(error: Error | undefined): LoginRefusal | undefined {
  // Its own message is for the operator, whose log has its code.
  if (error instanceof VaultError)
    return new LoginRefusal(503, error.code, "The server cannot reach its keys just now.");
  return error instanceof LoginRefusal ? error : undefined;
}

function toResponse({ status, message, code, details }: LoginRefusal): Response {
  const headers = details.retryAfter ? { "retry-after": String(details.retryAfter) } : undefined;
  return reply(status, JSON.stringify({ error: message, code, ...details }), headers);
}

async function addCode(context: Context): Promise<void> {
  const { status, headers } = context.res;
  if (status < 400 || !headers.get("content-type")?.startsWith("application/json")) return;
  const body = (await context.res.json()) as object;
  context.res = reply(status, JSON.stringify({ code: codes[status] ?? "INVALID_REQUEST", ...body }));
}
