import type { Context } from "hono";
import { html } from "hono/html";
import type { App } from "../../shell.js";
import type { LoginContext } from "../context.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { asPage, showPage } from "../pages.js";

export const linkPath = "/auth/link";

const deadLink = () => new LoginRefusal(400, "INVALID_LINK", "This link was used or is too old. Ask for a new one.");

/** Opening a link changes nothing, since mail scanners open links too. The page's button posts to the same URL. */
export function addLinkPage(app: App, { settings, engine, origins, sessions }: LoginContext): void {
  const readLink = ({ req }: Context) => ({
    token: req.query("token") ?? "",
    redirectUrl: origins.checkRedirect(req.raw, req.query("redirectUrl")),
  });

  app.get(
    linkPath,
    asPage(async (context) => {
      const email = await (await engine()).peekLinkToken(readLink(context).token);
      if (!email) throw deadLink();
      // The address is shown, because a stranger may send someone a link to the stranger's own wallet.
      const form = html`<p>You are signing in as <strong>${email}</strong>. If that is not you, close this page.</p>
<form method="post"><button>Sign in</button></form>`;
      return showPage(context, 200, `Sign in to ${settings.name}`, form);
    }),
  );

  app.post(
    linkPath,
    asPage(async (context) => {
      const { token, redirectUrl } = readLink(context);
      const cookies = await (await engine()).useLinkToken(token);
      if (!cookies) throw deadLink();
      await sessions.begin(context, cookies);
      return context.redirect(redirectUrl, 303);
    }),
  );
}
