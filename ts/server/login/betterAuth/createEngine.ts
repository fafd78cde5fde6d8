import { randomInt } from "node:crypto";
import { isAPIError } from "better-auth/api";
import { betterAuth } from "better-auth/minimal";
import { emailOTP } from "better-auth/plugins/email-otp";
import { magicLink } from "better-auth/plugins/magic-link";
import { type Cookies, challengeMinutes, type Engine, type EngineOptions } from "../Engine.js";
import { baseOptions } from "./baseOptions.js";

const triesPerCode = 5;
const expiresIn = challengeMinutes * 60;

/** Sessions, codes and links. */
export async function createEngine(options: EngineOptions): Promise<Engine> {
  const hashLink = (token: string) => options.secret.hash("link", token);
  const { api, $context } = betterAuth({
    ...(await baseOptions(options)),
    plugins: [
      emailOTP({
        expiresIn,
        allowedAttempts: triesPerCode,
        generateOTP: () => String(randomInt(1_000_000)).padStart(6, "0"),
        storeOTP: { hash: (code) => options.secret.hash("code", code) },
        // better-auth would swallow a failure to send, so codes are made by `createVerificationOTP` and sent outside.
        sendVerificationOTP: () => Promise.reject(new Error("better-auth sends no mail here.")),
      }),
      magicLink({
        expiresIn,
        storeToken: { type: "custom-hasher", hash: hashLink },
        sendMagicLink: ({ token, metadata }) => metadata?.onToken(token),
      }),
    ],
  });
  const { internalAdapter } = await $context;

  return {
    async findSession(cookie) {
      const found = await api.getSession({ headers: new Headers({ cookie }) });
      if (!found) return undefined;
      const { session, user } = found;
      return { sessionId: session.id, userId: user.id, email: user.email, createdAt: session.createdAt };
    },
    async signOut(cookie) {
      return (await api.signOut({ headers: new Headers({ cookie }), returnHeaders: true })).headers.getSetCookie();
    },
    createCode: (email) => api.createVerificationOTP({ body: { email, type: "sign-in" } }),
    useCode: (email, otp) => toCookies(api.signInEmailOTP({ body: { email, otp }, returnHeaders: true })),
    createLinkToken: (email) =>
      new Promise((onToken, reject) => {
        api.signInMagicLink({ body: { email, metadata: { onToken } }, headers: new Headers() }).catch(reject);
      }),
    async peekLinkToken(token) {
      const found = await internalAdapter.findVerificationValue(`magic-link:${await hashLink(token)}`);
      return found && found.expiresAt > new Date() ? JSON.parse(found.value).email : undefined;
    },
    useLinkToken: (token) =>
      toCookies(api.magicLinkVerify({ query: { token }, headers: new Headers(), returnHeaders: true })),
  };
}

/** better-auth throws its refusals, as a 4xx or as a redirect. */
async function toCookies(signingIn: Promise<{ headers: Headers }>): Promise<Cookies | undefined> {
  try {
    return (await signingIn).headers.getSetCookie();
  } catch (error) {
    if (isAPIError(error) && error.statusCode < 500) return undefined;
    throw error;
  }
}
