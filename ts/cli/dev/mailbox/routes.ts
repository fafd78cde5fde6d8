import { type Context, Hono } from "hono";
import { HTTPException } from "hono/http-exception";
import { z } from "zod";
import { limitBody } from "../../../server/http/limitBody.js";
import { isOwnRequest } from "../isOwnRequest.js";
import type { Message, Messages } from "./Messages.js";
import { contentSecurityPolicy, pathOf, renderPage } from "./page.js";
import { type Draft, toDraft } from "./sendAsGuardian.js";

const maxBodyBytes = 65_536;
const sendSchema = z.object({ from: z.string().trim(), mailto: z.string().trim() });

const addressOf = (context: Context) => context.req.query("address")?.trim() || undefined;
/** `curl -d` labels JSON as a form, so the page's own form is known by what it asks for. */
const wantsPage = (context: Context) => context.req.header("accept")?.includes("text/html") === true;

export function createRoutes(messages: Messages, send: (draft: Draft) => Promise<Message>): Hono {
  const app = new Hono({ strict: false });

  app.use(limitBody(maxBodyBytes), async (context, next) => {
    // Another site must not read the mail, by pointing its name at this machine, or vote as a guardian.
    if (!isOwnRequest(context.req.raw)) {
      return context.json({ error: "The mailbox answers only its own page, and programs on this machine." }, 403);
    }
    context.header("content-security-policy", contentSecurityPolicy);
    context.header("x-content-type-options", "nosniff");
    context.header("cache-control", "no-store");
    return next();
  });

  app.get("/mailbox", (context) =>
    context.html(renderPage(messages, { address: addressOf(context), wasSent: "sent" in context.req.query() })),
  );
  app.get("/mailbox/messages", (context) => context.json({ messages: messages.list(addressOf(context)) }));
  app.post("/mailbox/send", async (context) => {
    const body = wantsPage(context) ? context.req.parseBody() : context.req.json();
    const { data } = sendSchema.safeParse(await body.catch(() => undefined));
    if (!data) throw new HTTPException(400, { message: 'The body must be JSON with "from" and "mailto".' });
    const message = await send(toDraft(data.from, data.mailto));
    return wantsPage(context) ? context.redirect(`${pathOf(data.from)}&sent`, 303) : context.json(message);
  });

  app.notFound((context) => context.json({ error: "Not found" }, 404));
  app.onError((failure, context) => {
    const [error, status] = [failure.message, failure instanceof HTTPException ? failure.status : 500] as const;
    return wantsPage(context) ? context.html(renderPage(messages, { error }), status) : context.json({ error }, status);
  });
  return app;
}
