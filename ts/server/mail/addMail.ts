import { timingSafeEqual } from "node:crypto";
import { createRoute, z } from "@hono/zod-openapi";
import type { Context } from "hono";
import { auth as readBasic } from "hono/utils/basic-auth";
import type { Backend } from "../backend.js";
import { jsonResponse, refusalSchema } from "../http/replies.js";
import { hashKey } from "../keys/ApiKeys.js";
import { readBearer } from "../keys/authenticate.js";
import type { App } from "../shell.js";
import { Mail } from "./Mail.js";

const envelopeFrom = z
  .string()
  .regex(/^\P{Cc}{0,256}$/u, "must be at most 256 characters on one line")
  .openapi({ pattern: "^.{0,256}$", description: "The envelope's sender. Empty for a bounce." });

const inbound = createRoute({
  method: "post",
  path: "/mail/inbound",
  summary: "Takes one raw message for the server's inbox, of at most MORTISE_INBOX_MAX_BYTES",
  security: [{ inboxToken: [] }],
  request: {
    query: z.object({ from: envelopeFrom.optional() }),
    body: { content: { "message/rfc822": { schema: { type: "string", format: "binary" } } } },
  },
  responses: {
    200: jsonResponse("The message is stored", z.object({ stored: z.literal(true) })),
    400: jsonResponse("The body is not a raw message", refusalSchema),
    401: jsonResponse("The token is missing or wrong", refusalSchema),
    403: jsonResponse("The route is off", refusalSchema),
    413: jsonResponse("The message is too large", refusalSchema),
    503: jsonResponse("The message was not stored, and should be sent again", refusalSchema),
  },
});

/** The outbox, the inbox and `/mail/inbound`. */
export function addMail(app: App, backend: Backend): Mail {
  const mail = new Mail(backend);
  const { inbox } = backend.settings.mail;

  app.openAPIRegistry.registerComponent("securitySchemes", "inboxToken", { type: "http", scheme: "bearer" });
  app.openapi(inbound, async (context) => {
    if (!inbox?.token) return context.json({ error: "The inbound webhook is off. Set MORTISE_INBOX_TOKEN." }, 403);
    if (!holdsToken(context, inbox.token)) {
      const error = "This route needs MORTISE_INBOX_TOKEN, as a Bearer token or a Basic password.";
      return context.json({ error }, 401, { "www-authenticate": 'Basic realm="inbox"' });
    }
    const raw = Buffer.from(await context.req.arrayBuffer());
    if (raw.length > inbox.maxBytes) {
      return context.json({ error: `The message is larger than ${inbox.maxBytes} bytes.` }, 413);
    }
    // A header field or an mbox line comes first, where a form or JSON has something else.
    if (!/^\uFEFF?(From |[a-z][\w.-]*:)/i.test(raw.toString("utf8", 0, 1000))) {
      return context.json({ error: "The body must be the raw message, with no form or JSON around it." }, 400);
    }
    try {
      await mail.receive(
        raw,
        context.req
          .valid("query")
          .from?.trim()
          .replace(/^<(.*)>$/, "$1"),
      );
    } catch {
      return context.json({ error: "The message was not stored. Try again later." }, 503);
    }
    return context.json({ stored: true as const }, 200);
  });
  return mail;
}

/** A provider that cannot set a header can still put a password in the URL. */
function holdsToken(context: Context, token: string): boolean {
  const given = readBearer(context) ?? readBasic(context.req.raw)?.password ?? "";
  return timingSafeEqual(Buffer.from(hashKey(given)), Buffer.from(hashKey(token)));
}
