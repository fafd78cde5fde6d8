import type { Context } from "hono";
import { html } from "hono/html";
import type { App } from "../../shell.js";
import type { LoginContext } from "../context.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { asPage, showPage } from "../pages.js";

export const secondFactorPath = "/auth/second-factor";

export function withError(redirectUrl: string, code: string): string {
  const url = new URL(redirectUrl);
  url.searchParams.set("mortise_error", code);
  return url.href;
}

/** Asks for the authenticator's code between a provider and the app. It is a courtesy: `Sessions` is the gate. */
export function addSecondFactorPage(app: App, { origins, sessions, factors }: LoginContext): void {
  app.on(
    ["GET", "POST"],
    secondFactorPath,
    asPage(async (context) => {
      const { raw: request } = context.req;
      const redirectUrl = origins.checkRedirect(request, context.req.query("redirectUrl"));
      const [session, { status }] = await Promise.all([sessions.find(request), sessions.describe(request)]);
      if (!session) return context.redirect(withError(redirectUrl, "NOT_SIGNED_IN"), 303);
      if (status === "signedIn") return context.redirect(redirectUrl, 303);
      if (request.method !== "POST") return showForm(context, session.email);

      try {
        await factors.validate(session, new URLSearchParams(await context.req.text()).get("multiFactorCode") ?? "");
      } catch (error) {
        if (error instanceof LoginRefusal) return showForm(context, session.email, error);
        throw error;
      }
      return context.redirect(redirectUrl, 303);
    }),
  );
}

function showForm(context: Context, email: string, refusal?: LoginRefusal) {
  const form = html`<p>To sign in as <strong>${email}</strong>, enter the code from your authenticator app, or a backup code.</p>
${refusal && html`<p role="alert">${refusal.message}</p>`}
<form method="post">
<label for="code">Code</label>
<input id="code" name="multiFactorCode" autocomplete="one-time-code" autocapitalize="off" spellcheck="false" maxlength="64" required autofocus>
<button>Continue</button>
</form>`;
  return showPage(context, refusal?.status ?? 200, "One more step", form);
}
