import { createHash } from "node:crypto";
import type { Context } from "hono";
import { html, raw } from "hono/html";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { LoginRefusal } from "./LoginRefusal.js";

const style = `
:root { color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif }
main { max-width: 24rem; margin: 15vh auto 0; padding: 0 1.25rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; line-height: 1.25 }
label { font-weight: 600 }
input, button { box-sizing: border-box; width: 100%; margin: .25rem 0 .75rem; padding: .75rem; font: inherit; border-radius: .5rem }
input { border: 1px solid GrayText }
button { border: 0; background: #1f5f5b; color: #fff; font-weight: 600; cursor: pointer }
:focus-visible { outline: 2px solid CanvasText; outline-offset: 2px }
[role=alert] { padding-left: .75rem; border-left: 4px solid #d1453b }
`;
const styleHash = createHash("sha256").update(style).digest("base64");

/** No `form-action`: browsers apply it to the redirects that follow, and the app's page may redirect further. */
const headers = {
  "content-security-policy": `default-src 'none'; style-src 'sha256-${styleHash}'; base-uri 'none'; frame-ancestors 'none'`,
  // Keeps a link's token out of `Referer`. Under `no-referrer` a form would send `Origin: null`.
  "referrer-policy": "strict-origin",
};

/** A page without scripts. `body` must come from the `html` tag, which escapes its values. */
export function showPage(context: Context, status: ContentfulStatusCode, title: string, body: ReturnType<typeof html>) {
  const page = html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>${title}</title>
<style>${raw(style)}</style>
</head>
<body><main><h1>${title}</h1>${body}</main></body>
</html>`;
  return context.html(page, status, headers);
}

export function showMessage(context: Context, status: ContentfulStatusCode, title: string, message: string) {
  return showPage(context, status, title, html`<p>${message}</p>`);
}

/** For a route that a person visits, who should not be shown JSON. */
export function asPage(handle: (context: Context) => Promise<Response>) {
  return async (context: Context): Promise<Response> => {
    try {
      return await handle(context);
    } catch (error) {
      if (!(error instanceof LoginRefusal)) throw error;
      return showMessage(context, error.status, "Sign-in did not finish", error.message);
    }
  };
}
