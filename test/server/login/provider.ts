import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import Provider from "oidc-provider";
import type { Browser } from "./Browser.js";

export const client = { id: "mortise", secret: "the-client-secret-of-the-tests" };

export type OidcProvider = Awaited<ReturnType<typeof startProvider>>;

/** The real oidc-provider on loopback, with its own login and consent pages. It insists on PKCE. */
export async function startProvider(redirectUris: string[]) {
  /** Claims by subject. */
  const people = new Map<string, Record<string, unknown>>();
  /** `answers` overrules the provider at a path: with other JSON, with silence, or by dropping the connection. */
  const state = { isDown: false, answers: new Map<string, object | "silence" | "drop">() };
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const issuer = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const handle = new Provider(issuer, {
    clients: [
      {
        client_id: client.id,
        client_secret: client.secret,
        redirect_uris: redirectUris,
        token_endpoint_auth_method: "client_secret_post",
      },
    ],
    jwks: { keys: [generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ format: "jwk" })] },
    cookies: { keys: ["the-cookie-key-of-the-tests"] },
    claims: { email: ["email", "email_verified"] },
    pkce: { required: () => true },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people.get(sub) }) }),
  }).callback();
  server.on("request", (request, response) => {
    const answer = state.answers.get(request.url as string);
    if (state.isDown) response.writeHead(503).end();
    else if (answer === undefined) handle(request, response);
    else if (answer === "drop") response.destroy();
    else if (answer !== "silence") response.setHeader("content-type", "application/json").end(JSON.stringify(answer));
  });

  /** Goes through the provider's pages as `subject`, or cancels there, and returns the callback's URL unvisited. */
  async function authorize(browser: Browser, start: string, subject: string | undefined): Promise<string> {
    let url = start;
    while (url.startsWith(issuer)) {
      let response = await browser.fetch(url);
      if (response.status === 200) {
        const prompt = /name="prompt" value="(\w+)"/.exec(await response.text())?.[1] as string;
        response = await (subject
          ? browser.submit(url, { prompt, login: subject, password: "any" })
          : browser.fetch(`${url}/abort`));
      }
      const location = response.headers.get("location");
      if (!location) throw new Error(`The provider refused: ${await response.text()}`);
      url = new URL(location, url).href;
    }
    return url;
  }

  return { issuer, people, state, authorize, stop: () => server.close().closeAllConnections() };
}
