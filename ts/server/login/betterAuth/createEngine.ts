import { randomInt } from "node:crypto";
import { isAPIError } from "better-auth/api";
import { betterAuth } from "better-auth/minimal";
import { emailOTP } from "better-auth/plugins/email-otp";
import { magicLink } from "better-auth/plugins/magic-link";
import { type Cookies, challengeMinutes, type Engine, type EngineOptions, triesPerCode } from "../Engine.js";
import { baseOptions } from "./baseOptions.js";

const digits = 6;
const expiresIn = challengeMinutes * 60;

/**
 * better-auth hashes a code alone. Equal codes would then have equal hashes, and a reader of the database could learn
 * them from codes sent to the reader's own addresses.
 */
const bind = (email: string, code: string) => `${email} ${code}`;

/** Sessions, codes and links. */
export async function createEngine(options: EngineOptions): Promise<Engine> {
  const hashLink = (token: string) => options.secret.hash("link", token);
  const { api, $context } = betterAuth({
    ...(await baseOptions(options)),
    plugins: [
      emailOTP({
        expiresIn,
        allowedAttempts: triesPerCode,
        generateOTP: ({ email }) => bind(email, String(randomInt(10 ** digits)).padStart(digits, "0")),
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
    createCode: async (email) => (await api.createVerificationOTP({ body: { email, type: "sign-in" } })).slice(-digits),
    useCode: (email, code) =>
      toCookies(api.signInEmailOTP({ body: { email, otp: bind(email, code) }, returnHeaders: true })),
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
