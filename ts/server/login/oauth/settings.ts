import { z } from "zod";
import { httpUrl, listOf } from "../../settings/fields.js";
import { SettingsError, type SettingsReader } from "../../settings/SettingsReader.js";
import { isPrivateChannel } from "../loopback.js";

export const providerUrl = httpUrl
  .refine(isPrivateChannel, "must be https, unless it is on loopback")
  .transform(String);

/** One provider for each `MORTISE_OAUTH_CLIENT_ID_<ID>`. */
export function readProviders(read: SettingsReader) {
  const clientIds = read.family("MORTISE_OAUTH_CLIENT_ID_", z.string());
  for (const suffix of read.family("MORTISE_OAUTH_CLIENT_SECRET_", z.string()).keys()) {
    if (!clientIds.has(suffix)) throw new SettingsError(`MORTISE_OAUTH_CLIENT_ID_${suffix} is not set.`);
  }
  return [...clientIds].map(([suffix, clientId]) => readProvider(read, suffix, clientId));
}

function readProvider(read: SettingsReader, suffix: string, clientId: string) {
  if (!/^[A-Z][A-Z\d_]{0,39}$/.test(suffix)) {
    throw new SettingsError(`MORTISE_OAUTH_CLIENT_ID_${suffix} must end in a name of capital letters, digits and _.`);
  }
  const one = <T>(name: string, schema: z.ZodType<T>) => read.one(`MORTISE_OAUTH_${name}_${suffix}`, schema);
  const issuer = one("ISSUER", providerUrl.optional());
  const authorizationUrl = one("AUTHORIZE_URL", providerUrl.optional());
  if (!issuer === !authorizationUrl) {
    throw new SettingsError(`Set either MORTISE_OAUTH_ISSUER_${suffix} or MORTISE_OAUTH_AUTHORIZE_URL_${suffix}.`);
  }
  return {
    id: suffix.toLowerCase().replaceAll("_", "-"),
    name: one("NAME", z.string().default(suffix[0] + suffix.slice(1).toLowerCase().replaceAll("_", " "))),
    clientId,
    clientSecret: one("CLIENT_SECRET", z.string()),
    scopes: one("SCOPES", listOf(z.string()).default(issuer ? ["openid", "email"] : ["email"])),
    verifiedClaim: one("VERIFIED_CLAIM", z.string().default("email_verified")),
    endpoints: issuer
      ? { issuer }
      : { authorizationUrl, tokenUrl: one("TOKEN_URL", providerUrl), userInfoUrl: one("USERINFO_URL", providerUrl) },
  };
}

export type ProviderSettings = ReturnType<typeof readProvider>;
