import { z } from "zod";
import { providerUrl } from "./settings.js";

/** The SDK navigates the app's page to the first URL, so a `javascript:` one would run there, past any second factor. */
const metadata = z.object({
  authorization_endpoint: providerUrl,
  token_endpoint: providerUrl,
  userinfo_endpoint: providerUrl.optional(),
  jwks_uri: providerUrl,
  issuer: z.url(),
});

/** With or without a closing slash, an issuer has the same discovery URL. */
const withoutSlash = (issuer: string) => new URL(issuer).href.replace(/\/$/, "");

/** Reads a provider's endpoints (OpenID Connect Discovery, section 4). Rejects metadata that is not safe to use. */
export async function discover(issuer: string, timeoutMs: number) {
  const discoveryUrl = `${withoutSlash(issuer)}/.well-known/openid-configuration`;
  const response = await fetch(discoveryUrl, {
    // A redirect could leave https.
    redirect: "error",
    signal: AbortSignal.timeout(timeoutMs),
  });
  const body = await response.text();
  if (!response.ok) throw new Error(`The provider's discovery answered with status ${response.status}.`);

  const { data, error } = metadata.safeParse(JSON.parse(body));
  if (error) throw new Error(`The provider's metadata cannot be used: ${z.prettifyError(error)}`);
  if (withoutSlash(data.issuer) !== withoutSlash(issuer)) {
    throw new Error(`The provider's metadata names the issuer ${data.issuer}, and not ${issuer}.`);
  }
  return {
    discoveryUrl,
    authorizationUrl: data.authorization_endpoint,
    tokenUrl: data.token_endpoint,
    userInfoUrl: data.userinfo_endpoint,
  };
}
