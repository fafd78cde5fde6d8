import { betterAuth } from "better-auth/minimal";
import { type GenericOAuthConfig, genericOAuth } from "better-auth/plugins/generic-oauth";
import { challengeMinutes, type EngineOptions, type OAuthEngine } from "../Engine.js";
import { loginEmail } from "../email/fields.js";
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
    plugins: [genericOAuth({ config: [toConfig(provider)] })],
  });
  if ((await $context).socialProviders.length === 0) throw new Error("The provider's discovery failed.");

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

function toConfig({ id, clientId, clientSecret, scopes, verifiedClaim, endpoints }: ProviderSettings) {
  const isOidc = endpoints.discoveryUrl !== undefined;
  return {
    providerId: id,
    clientId,
    clientSecret,
    scopes,
    ...endpoints,
    pkce: true,
    requireIdTokenVerification: isOidc,
    accountSubject: isOidc ? undefined : ({ profile }) => String(profile.sub ?? profile.id ?? ""),
    // better-auth would sign up an unverified address, whose signer its real owner would later be given, and would
    // fold a letter such as the Kelvin sign into another user's address. Without an address it stops before any lookup.
    mapProfileToUser(profile) {
      const isVerified = String((profile as Record<string, unknown>)[verifiedClaim]) === "true";
      const email = isVerified ? loginEmail.safeParse(profile.email).data : undefined;
      return { email: email ?? "", emailVerified: email !== undefined };
    },
  } satisfies GenericOAuthConfig;
}
