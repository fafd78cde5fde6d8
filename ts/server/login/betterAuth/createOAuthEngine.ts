import type { OAuthProvider } from "better-auth";
import { betterAuth } from "better-auth/minimal";
import { type GenericOAuthConfig, genericOAuth } from "better-auth/plugins/generic-oauth";
import { challengeMinutes, type EngineOptions, type OAuthEngine } from "../Engine.js";
import { loginEmail } from "../email/fields.js";
import { discover } from "../oauth/discover.js";
import { inTime } from "../oauth/inTime.js";
import type { ProviderSettings } from "../oauth/settings.js";
import { baseOptions } from "./baseOptions.js";

/**
 * One instance for one provider: better-auth awaits discovery before it answers anything, so a shared one would let a
 * silent provider hold up every login. Rejects if the discovery fails.
 */
export async function createOAuthEngine(
  options: EngineOptions,
  provider: ProviderSettings,
  origin: string,
): Promise<OAuthEngine> {
  const { upstreamTimeoutMs } = options.backend.settings;
  const config = toConfig(provider, await findEndpoints(provider, upstreamTimeoutMs));
  const base = await baseOptions(options);
  // better-auth's state does not name its provider. A cookie for each keeps one's state from another's callback.
  const state = {
    name: `${base.advanced?.cookiePrefix}.state.${provider.id}`,
    attributes: { maxAge: challengeMinutes * 60 },
  };
  const { api, $context } = betterAuth({
    ...base,
    baseURL: origin,
    advanced: { ...base.advanced, cookies: { state } },
    plugins: [genericOAuth({ config: [config] })],
  });
  const [client] = (await inTime($context, upstreamTimeoutMs)).socialProviders;
  if (!client) throw new Error("The provider's discovery failed.");
  if (config.requireIdTokenVerification) requireIdToken(client);
  limitCalls(client, options.backend);

  return {
    async begin(redirectUrl) {
      // Never visited: `finish` reads the outcome from it, apart from any `error` in the app's own URL.
      const callbackURL = `${origin}/?${new URLSearchParams({ redirectUrl })}`;
      const body = { provider: provider.id, callbackURL, errorCallbackURL: callbackURL, disableRedirect: true };
      const { response, headers } = await api.signInSocial({ body, returnHeaders: true });
      return { url: response.url as string, cookies: headers.getSetCookie() };
    },
    async finish(query, cookie) {
      const request = { method: "GET", params: { id: provider.id }, query, headers: new Headers({ cookie }) } as const;
      const { headers } = await api.callbackOAuth({ ...request, asResponse: true });
      const outcome = new URL(headers.get("location") ?? "/?error=no_redirect", origin).searchParams;
      return {
        cookies: headers.getSetCookie(),
        redirectUrl: outcome.get("redirectUrl") ?? undefined,
        error: outcome.get("error") ?? undefined,
      };
    },
  };
}

/** better-auth checks none of the metadata. It reads them again for the signing keys, and keeps the URLs given here. */
async function findEndpoints({ endpoints }: ProviderSettings, timeoutMs: number) {
  return endpoints.issuer === undefined ? endpoints : discover(endpoints.issuer, timeoutMs);
}

/** Without an ID token better-auth goes on to the profile, and so checks no issuer, audience or nonce. */
function requireIdToken(client: OAuthProvider): void {
  const { getUserInfo } = client;
  client.getUserInfo = async (tokens) => {
    if (!tokens.idToken) throw new Error("The provider sent no ID token.");
    return getUserInfo(tokens);
  };
}

/** A call that fails or takes too long ends as better-auth's own refusal, which knows the way back to the app. */
function limitCalls(client: OAuthProvider, { settings, logger }: EngineOptions["backend"]): void {
  const { validateAuthorizationCode, getUserInfo } = client;
  const orNull = <T>(call: Promise<T>) =>
    inTime(call, settings.upstreamTimeoutMs).catch((err) => {
      logger.warn({ provider: client.id, err }, "call to a login provider failed");
      return null;
    });
  client.validateAuthorizationCode = (request) => orNull(validateAuthorizationCode(request));
  client.getUserInfo = (tokens) => orNull(getUserInfo(tokens));
}

/** Empty, which better-auth refuses, if two people could have it: JSON rounds large numbers, and objects print alike. */
function toSubject(id: unknown): string {
  return typeof id === "string" || Number.isSafeInteger(id) ? String(id) : "";
}

function toConfig(
  { id, clientId, clientSecret, scopes, verifiedClaim }: ProviderSettings,
  endpoints: Pick<GenericOAuthConfig, "discoveryUrl" | "authorizationUrl" | "tokenUrl" | "userInfoUrl">,
) {
  const isOidc = endpoints.discoveryUrl !== undefined;
  return {
    providerId: id,
    clientId,
    clientSecret,
    scopes,
    ...endpoints,
    pkce: true,
    requireIdTokenVerification: isOidc,
    accountSubject: isOidc ? undefined : ({ profile }) => toSubject(profile.sub ?? profile.id),
    // better-auth would sign up an unverified address, whose signer its real owner would later be given, and would
    // fold a letter such as the Kelvin sign into another user's address. Without an address it stops before any lookup.
    mapProfileToUser(profile) {
      const isVerified = String((profile as Record<string, unknown>)[verifiedClaim]) === "true";
      const email = isVerified ? loginEmail.safeParse(profile.email).data : undefined;
      return { email: email ?? "", emailVerified: email !== undefined };
    },
  } satisfies GenericOAuthConfig;
}
