import type { Context } from "hono";
import type { Cookies } from "./Engine.js";

export function cookieOf(request: Request): string {
  return request.headers.get("cookie") ?? "";
}

export function setCookies(context: Context, cookies: Cookies): void {
  for (const cookie of cookies) context.header("set-cookie", cookie, { append: true });
}

/** The `Cookie` header that a browser would send back. */
export function toCookieHeader(cookies: Cookies): string {
  return cookies.map((cookie) => cookie.split(";")[0]).join("; ");
}
