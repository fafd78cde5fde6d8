import type { BetterAuthOptions } from "better-auth";
import { drizzleAdapter } from "better-auth/adapters/drizzle";
import type { EngineOptions } from "../Engine.js";
import { loginChallenges, loginIdentities, loginSessions, loginUsers } from "../tables.js";

const schema = { user: loginUsers, session: loginSessions, account: loginIdentities, verification: loginChallenges };

/** Mortise never calls a provider on a user's behalf, so it keeps no token. */
const noTokens = { accessToken: null, refreshToken: null, idToken: null };

/** What every instance of better-auth shares, so that each knows the others' sessions. */
export async function baseOptions({ backend, settings, secret }: EngineOptions): Promise<BetterAuthOptions> {
  const { protocol, port } = new URL(settings.url);
  const secure = protocol === "https:";
  const key = await secret.keyFor("cookies");
  return {
    baseURL: settings.url,
    basePath: "/auth",
    database: drizzleAdapter(backend.db, { provider: "pg", schema, transaction: true }),
    // Each would otherwise be read from the environment.
    secret: key,
    secrets: [{ version: 1, value: key }],
    telemetry: { enabled: false },
    // Its messages and arguments may quote an address, a token or a query's values.
    logger: {
      level: "error",
      log: (_level, _message, ...args) =>
        backend.logger.warn({ err: args.find((arg) => arg instanceof Error) }, "better-auth refused a login"),
    },
    session: { expiresIn: settings.sessionDays * 86_400, disableSessionRefresh: true },
    account: { updateAccountOnSignIn: false },
    databaseHooks: {
      user: { create: { before: async (user) => ({ data: { ...user, name: "", image: null } }) } },
      account: { create: { before: async (account) => ({ data: { ...account, ...noTokens } }) } },
    },
    advanced: {
      // `guardLogin` and `Origins` check these before better-auth is called.
      disableOriginCheck: true,
      disableCSRFCheck: true,
      ipAddress: { disableIpTracking: true },
      // Its own prefix is __Secure-, which a sibling subdomain could set. Browsers share cookies among a host's ports.
      useSecureCookies: false,
      cookiePrefix: `${secure ? "__Host-" : ""}mortise${port}`,
      defaultCookieAttributes: { secure, httpOnly: true, sameSite: "lax" },
    },
  };
}
