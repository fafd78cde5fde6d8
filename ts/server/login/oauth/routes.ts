import { createRoute, z } from "@hono/zod-openapi";
import { jsonResponse } from "../../http/replies.js";
import type { App } from "../../shell.js";
import type { LoginContext } from "../context.js";
import { cookieOf, setCookies } from "../cookies.js";
import { loadOAuthEngine, type OAuthEngine } from "../Engine.js";
import type { Limit } from "../Limits.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { once } from "../once.js";
import { asPage } from "../pages.js";
import { jsonBody, redirectUrl, refusalResponse } from "../schemas.js";
import type { LoginSettings } from "../settings.js";
import { secondFactorPath, withError } from "./secondFactorPage.js";

const begin = createRoute({
  method: "post",
  path: "/auth/oauth",
  summary: "Begins a login at an OAuth provider",
  request: jsonBody(z.object({ authProviderId: z.string("must be text").toLowerCase(), redirectUrl })),
  responses: {
    200: jsonResponse("Where to send the browser", z.object({ url: z.string() })),
    400: refusalResponse("The provider is unknown, or the redirect target is not allowed"),
    429: refusalResponse("The client has begun too many logins"),
    502: refusalResponse("The provider does not answer"),
  },
});

/** Any other error is `OAUTH_FAILED`: the words of a provider, or of whoever made the URL, do not reach the app. */
const errorCodes = new Map([
  ["access_denied", "ACCESS_DENIED"],
  ["email_not_found", "EMAIL_NOT_VERIFIED"],
  ["state_mismatch", "INVALID_STATE"],
]);

/** Each login that is begun stores a row, and anyone may begin one. */
function beginLimit({ mailsPerClient }: LoginSettings, client: string): Limit {
  return {
    name: `oauth:client:${client}`,
    max: mailsPerClient * 10,
    seconds: 3600,
    code: "TOO_MANY_ATTEMPTS",
    message: (wait) => `Too many sign-ins were begun from your network. Try again in ${wait}.`,
  };
}

export function addOAuthRoutes(app: App, login: LoginContext): void {
  const { backend, settings, origins, limits, sessions } = login;
  const engines = new Map<string, () => Promise<OAuthEngine>>();

  async function engineFor(request: Request, id: string | undefined): Promise<OAuthEngine> {
    const provider = settings.providers.find((provider) => provider.id === id);
    if (!provider) throw new LoginRefusal(400, "UNKNOWN_PROVIDER", "This server has no such login provider.");
    // Loads better-auth and the secret, whose delays and failures are not the provider's.
    await login.engine();
    const origin = origins.ownOf(request);
    const key = `${id} ${origin}`;
    const load = engines.get(key) ?? once(() => loadOAuthEngine(login, provider, origin));
    engines.set(key, load);
    return load().catch((err) => {
      backend.logger.warn({ provider: id, err }, "login provider unavailable");
      throw new LoginRefusal(502, "PROVIDER_UNAVAILABLE", `${provider.name} does not answer. Try again later.`);
    });
  }

  app.openapi(begin, async (context) => {
    const body = context.req.valid("json");
    const redirectUrl = origins.checkRedirect(context.req.raw, body.redirectUrl);
    const engine = await engineFor(context.req.raw, body.authProviderId);
    await limits.take(beginLimit(settings, context.get("client")));
    const { url, cookies } = await engine.begin(redirectUrl);
    setCookies(context, cookies);
    return context.json({ url }, 200);
  });

  app.get(
    "/auth/callback/:provider",
    asPage(async (context) => {
      const { raw: request } = context.req;
      const provider = context.req.param("provider");
      const outcome = await (await engineFor(request, provider)).finish(context.req.query(), cookieOf(request));
      const redirectUrl = origins.checkRedirect(request, outcome.redirectUrl);
      if (outcome.error !== undefined) {
        const code = errorCodes.get(outcome.error) ?? "OAUTH_FAILED";
        const reason = /^[a-z_]{1,40}$/.exec(outcome.error)?.[0];
        backend.logger.warn({ provider, code, reason }, "login at a provider failed");
        setCookies(context, outcome.cookies);
        return context.redirect(withError(redirectUrl, code), 303);
      }
      const { status } = await sessions.begin(context, outcome.cookies);
      const secondFactor = `${secondFactorPath}?${new URLSearchParams({ redirectUrl })}`;
      return context.redirect(status === "mfaRequired" ? secondFactor : redirectUrl, 303);
    }),
  );
}
