import { timingSafeEqual } from "node:crypto";
import type { Context, MiddlewareHandler } from "hono";
import { refuse } from "../http/replies.js";
import { hashKey } from "./ApiKeys.js";

export function readBearer(context: Context): string | undefined {
  return /^Bearer +(\S+) *$/i.exec(context.req.header("authorization") ?? "")?.[1];
}

/** Admits the holder of `MORTISE_ADMIN_KEY` alone. That key is in no table, so no app's key can become it. */
export function requireAdmin(adminKey: string | undefined): MiddlewareHandler {
  const digest = (secret: string) => Buffer.from(hashKey(secret));
  return async (context, next) => {
    if (adminKey === undefined) return refuse(403, "Administration is off. Set MORTISE_ADMIN_KEY.");
    if (timingSafeEqual(digest(readBearer(context) ?? ""), digest(adminKey))) return next();
    return refuse(401, "This route needs the admin key as a Bearer token.", { "www-authenticate": "Bearer" });
  };
}
