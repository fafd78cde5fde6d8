import type { Browser, Page } from "playwright-core";
import { build, type Rollup } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { root } from "../../scripts/lib/run.mjs";
import { listen } from "../../ts/cli/serve/listen.js";
import { client, type OidcProvider, startProvider } from "../server/login/provider.js";
import { type LoginWorld, newEmail, startLogin } from "../server/login/world.js";
import { addFactor } from "../server/signer/users.js";
import { launch } from "./harness.js";

// The SDK's OAuth modes need real windows. The development stack has no provider, so this file has its own server.

let provider: OidcProvider;
let world: LoginWorld;
let app: Awaited<ReturnType<typeof listen>>;
let browser: Browser;

beforeAll(async () => {
  const lib = { entry: `${root}/ts/sdk/login/index.ts`, formats: ["iife" as const], name: "sdk" };
  const [bundle] = (await build({ configFile: false, logLevel: "error", build: { lib, write: false } })) as [
    Rollup.RollupOutput,
  ];
  const html = () => `<button id="popup">Popup</button><button id="redirect">Redirect</button>
    <script>${bundle.output[0].code}</script>
    <script>
      var outcome, redirectUrl, signer = sdk.createMortiseSigner({ url: "${world.url}", pollingInterval: 100 });
      signer.refresh();
      onclick = ({ target }) => signer.authenticate({ type: "oauth", authProviderId: "acme", mode: target.id, redirectUrl })
        .then((user) => (outcome = user.email), (error) => (outcome = error.code));
    </script>`;
  const headers = { "content-type": "text/html; charset=utf-8" };
  const serve = ({ url }: Request) => new Response(url.includes("/blank") ? "" : html(), { headers });
  app = await listen(serve, { host: "127.0.0.1", port: 0 });
  world = await startLogin({
    async variables(url) {
      provider = await startProvider([`${url}/auth/callback/acme`]);
      return {
        MORTISE_LOGIN_ORIGINS: app.url,
        MORTISE_OAUTH_ISSUER_ACME: provider.issuer,
        MORTISE_OAUTH_CLIENT_ID_ACME: client.id,
        MORTISE_OAUTH_CLIENT_SECRET_ACME: client.secret,
      };
    },
  });
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  await Promise.all([world?.stop(), app?.stop(0), provider?.stop()]);
});

async function openApp() {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(`${app.url}/pay?to=ann`);
  const read = (expression: string) => expect.poll(() => page.evaluate(expression), { timeout: 45_000 });
  const openPopup = async () => (await Promise.all([page.waitForEvent("popup"), page.click("#popup")]))[0];
  return { page, read, openPopup };
}

async function consent(page: Page, email: string) {
  provider.people.set(email, { email, email_verified: true });
  await page.fill("[name=login]", email);
  await page.fill("[name=password]", "any");
  await page.getByRole("button", { name: "Sign-in" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
}

test("a popup asks for the second factor, signs the page in and closes", async () => {
  const email = newEmail();
  const factor = await addFactor(await world.signIn(email));
  await factor.verify();
  const { read, openPopup } = await openApp();
  const popup = await openPopup();
  await consent(popup, email);
  await read("signer.getState().status").toBe("AWAITING_MFA_AUTH");
  await popup.getByRole("textbox").fill(factor.code(1));
  await popup.evaluate("document.forms[0].requestSubmit()");
  await read("outcome").toBe(email);
  await expect.poll(() => popup.isClosed(), { timeout: 45_000 }).toBe(true);
});

test("a popup that is closed, or cancelled at the provider, rejects", async () => {
  const { page, read, openPopup } = await openApp();
  const closed = await openPopup();
  await closed.waitForSelector("[name=login]");
  await closed.close();
  await read("outcome").toBe("LOGIN_CANCELLED");
  await page.evaluate('redirectUrl = "/blank"');
  await (await openPopup()).getByRole("link", { name: "Cancel" }).click();
  await read("outcome").toBe("ACCESS_DENIED");
  await read("signer.getState().status").toBe("DISCONNECTED");
});

test("a redirect comes back to the page, with its failure or its user", async () => {
  const { page, read } = await openApp();
  await page.click("#redirect");
  await page.getByRole("link", { name: "Cancel" }).click();
  await page.waitForSelector("#redirect");
  await read("signer.getState().error?.code").toBe("ACCESS_DENIED");
  await read("location.href").toBe(`${app.url}/pay?to=ann`);

  const email = newEmail();
  await page.click("#redirect");
  await consent(page, email);
  await page.waitForSelector("#redirect");
  await read("signer.getState().user?.email").toBe(email);
});
