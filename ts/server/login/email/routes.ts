import { createRoute, z } from "@hono/zod-openapi";
import { jsonResponse } from "../../http/replies.js";
import type { App } from "../../shell.js";
import type { LoginContext } from "../context.js";
import { LoginRefusal } from "../LoginRefusal.js";
import { jsonBody, redirectUrl, refusalResponse, sessionResponse } from "../schemas.js";
import { loginEmail, mailedCode } from "./fields.js";
import { guessLimits, mailLimits } from "./limits.js";
import { linkPath } from "./linkPage.js";

const send = createRoute({
  method: "post",
  path: "/auth/email",
  summary: "Mails a login code or link",
  request: jsonBody(
    z.object({ email: loginEmail, emailMode: z.enum(["otp", "magicLink"]).default("otp"), redirectUrl }),
  ),
  responses: {
    200: jsonResponse("The mail is on its way, whether or not the address has a user", z.object({})),
    400: refusalResponse("The address or the redirect target is not allowed"),
    403: refusalResponse("The server sends no mail"),
    429: refusalResponse("Too much mail was asked for"),
  },
});

const enter = createRoute({
  method: "post",
  path: "/auth/otp",
  summary: "Logs in with a mailed code, and signs a new address up",
  request: jsonBody(z.object({ email: loginEmail, otpCode: mailedCode })),
  responses: {
    200: sessionResponse,
    400: refusalResponse("The code is wrong, used or too old"),
    429: refusalResponse("The address has had too many wrong codes"),
  },
});

/** Neither route looks for the user before a code has passed, so no answer can tell whether there is one. */
export function addEmailRoutes(app: App, { settings, engine, origins, limits, sessions, mail }: LoginContext): void {
  app.openapi(send, async (context) => {
    if (!mail) throw new LoginRefusal(403, "EMAIL_OFF", "Login by email is off. Set MORTISE_SMTP_URL.");
    const { email, emailMode, ...body } = context.req.valid("json");
    const redirectUrl = origins.checkRedirect(context.req.raw, body.redirectUrl);
    await limits.take(...mailLimits(settings, context.get("client"), email));

    if (emailMode === "otp") {
      await mail.sendCode(email, await (await engine()).createCode(email));
    } else {
      const query = new URLSearchParams({ token: await (await engine()).createLinkToken(email), redirectUrl });
      await mail.sendLink(email, `${origins.ownOf(context.req.raw)}${linkPath}?${query}`);
    }
    return context.json({}, 200);
  });

  app.openapi(enter, async (context) => {
    const { email, otpCode } = context.req.valid("json");
    const guesses = guessLimits(settings, context.get("client"), email);
    // Counted before it is judged, or guesses sent together would all be under the limit.
    await limits.take(...guesses);
    const cookies = await (await engine()).useCode(email, otpCode);
    if (!cookies) {
      const message = "That code is wrong or no longer works. Use the newest email, or ask for a new code.";
      throw new LoginRefusal(400, "INVALID_CODE", message);
    }
    for (const limit of guesses) await limits.giveBack(limit);
    return context.json(await sessions.begin(context, cookies), 200);
  });
}
