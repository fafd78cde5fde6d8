import type { Backend } from "../backend.js";
import type { LoginSecret } from "./LoginSecret.js";
import type { ProviderSettings } from "./oauth/settings.js";
import type { LoginSettings } from "./settings.js";

/** How long a mailed code or link works. */
export const challengeMinutes = 10;
export const triesPerCode = 5;

export interface EngineOptions {
  backend: Backend;
  settings: LoginSettings;
  secret: LoginSecret;
}

export interface Session {
  sessionId: string;
  userId: string;
  email: string;
  /** When the first factor passed. */
  createdAt: Date;
}

/** `Set-Cookie` values. */
export type Cookies = string[];

/** All that Mortise asks of better-auth. None of its routes is served, and none of its types leaves its folder. */
export interface Engine {
  findSession(cookie: string): Promise<Session | undefined>;
  signOut(cookie: string): Promise<Cookies>;
  /** Replaces the address's earlier code. */
  createCode(email: string): Promise<string>;
  /** Undefined if the code is wrong, used or too old. */
  useCode(email: string, code: string): Promise<Cookies | undefined>;
  createLinkToken(email: string): Promise<string>;
  /** The address that a token would sign in. It stays unused. */
  peekLinkToken(token: string): Promise<string | undefined>;
  useLinkToken(token: string): Promise<Cookies | undefined>;
}

export interface OAuthOutcome {
  cookies: Cookies;
  /** What `begin` was given. Unknown if the state is. */
  redirectUrl?: string;
  /** In better-auth's words, or the provider's. */
  error?: string;
}

export interface OAuthEngine {
  begin(redirectUrl: string): Promise<{ url: string; cookies: Cookies }>;
  finish(query: Record<string, string>, cookie: string): Promise<OAuthOutcome>;
}

// better-auth is slow to load, so that waits for the first login.

export async function loadEngine(options: EngineOptions): Promise<Engine> {
  return (await import("./betterAuth/createEngine.js")).createEngine(options);
}

export async function loadOAuthEngine(
  options: EngineOptions,
  provider: ProviderSettings,
  origin: string,
): Promise<OAuthEngine> {
  return (await import("./betterAuth/createOAuthEngine.js")).createOAuthEngine(options, provider, origin);
}
