import { createRoute, z } from "@hono/zod-openapi";
import { address } from "../api/fields.js";
import { jsonResponse } from "../http/replies.js";
import type { App } from "../shell.js";
import type { LoginContext } from "./context.js";
import { donePath } from "./Origins.js";
import { showMessage } from "./pages.js";
import { jsonBody, refusalResponse, sessionResponse } from "./schemas.js";

const methods = createRoute({
  method: "get",
  path: "/auth/methods",
  summary: "Lists the ways to log in",
  responses: {
    200: jsonResponse(
      "Whether email works, and the OAuth providers",
      z.object({ email: z.boolean(), providers: z.array(z.object({ id: z.string(), name: z.string() })) }),
    ),
  },
});

const session = createRoute({
  method: "get",
  path: "/auth/session",
  summary: "Says how far the caller's login has come",
  responses: { 200: sessionResponse },
});

const logout = createRoute({
  method: "post",
  path: "/auth/logout",
  summary: "Ends the caller's session, or all of the user's",
  request: { body: { ...jsonBody(z.object({ everywhere: z.boolean().optional() })).body, required: false } },
  responses: {
    200: jsonResponse("The session is over", z.object({})),
    401: refusalResponse("`everywhere` needs a session"),
    403: refusalResponse("`everywhere` needs the second factor"),
  },
});

const account = createRoute({
  method: "post",
  path: "/auth/account",
  summary: "Remembers which account the user opens on a chain",
  request: jsonBody(z.object({ chainId: z.int().positive(), address: address.nullable() })),
  responses: {
    200: sessionResponse,
    401: refusalResponse("There is no session"),
    403: refusalResponse("The second factor is owed"),
  },
});

export function addSessionRoutes(app: App, { settings, sessions, mail }: LoginContext): void {
  const providers = settings.providers.map(({ id, name }) => ({ id, name }));
  app.openapi(methods, (context) => context.json({ email: mail !== undefined, providers }, 200));

  app.openapi(session, async (context) => context.json(await sessions.describe(context.req.raw), 200));

  app.openapi(logout, async (context) => {
    if (context.req.valid("json").everywhere) await sessions.endOthers(await sessions.requireSignedIn(context.req.raw));
    await sessions.end(context);
    return context.json({}, 200);
  });

  app.openapi(account, async (context) => {
    const { userId } = await sessions.requireSignedIn(context.req.raw);
    const { chainId, address } = context.req.valid("json");
    await sessions.chooseAccount(userId, chainId, address);
    return context.json(await sessions.describe(context.req.raw), 200);
  });

  app.get(donePath, async (context) => {
    const { status } = await sessions.describe(context.req.raw);
    if (status === "signedOut" || context.req.query("mortise_error")) {
      return showMessage(context, 200, "Sign-in did not finish", `Go back to ${settings.name} and try again.`);
    }
    const title = status === "signedIn" ? "You are signed in" : "One more step";
    return showMessage(context, 200, title, `Close this page, and go on in ${settings.name}.`);
  });
}
