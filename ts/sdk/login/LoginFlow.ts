import { InvalidArgumentError } from "../errors/base.js";
import type { CallLogin } from "./connectLogin.js";
import { LoginError, MfaRequiredError } from "./errors.js";
import { LoginWatch } from "./LoginWatch.js";
import { readPopupError, requirePage, toAbsoluteUrl, watchForReturn } from "./page.js";
import type { SessionStore } from "./SessionStore.js";
import type {
  AuthenticateParameters,
  EmailAuthParameters,
  LoginSession,
  MfaAnswer,
  OauthAuthParameters,
  OtpAuthParameters,
  SendEmailParameters,
  User,
} from "./types.js";

type Parts = { store: SessionStore; call: CallLogin; base: string; pollingInterval: number };

/** The steps by which a session begins and ends. */
export class LoginFlow {
  readonly #store: SessionStore;
  readonly #call: CallLogin;
  readonly #base: string;
  readonly #watch: LoginWatch;

  constructor({ store, call, base, pollingInterval }: Parts) {
    this.#store = store;
    this.#call = call;
    this.#base = base;
    this.#watch = new LoginWatch(store, pollingInterval);
  }

  async authenticate(parameters: AuthenticateParameters): Promise<User> {
    if (parameters?.type === "email") return this.#byEmail(parameters);
    if (parameters?.type === "otp") return this.#byCode(parameters);
    if (parameters?.type === "oauth") return this.#byProvider(parameters);
    throw new InvalidArgumentError("type", 'must be "email", "otp" or "oauth".');
  }

  sendEmail(parameters: SendEmailParameters): Promise<void> {
    return this.#step(async () => {
      const session = await this.#store.load();
      // A user who proves their address again, as before an export, stays connected meanwhile.
      if (session.status === "signedIn" && isSameAddress(session.user.email, parameters.email)) {
        return this.#mail(parameters);
      }
      await this.#awaitMail(parameters, session);
      this.#watch.start({ stopsAtFactor: false }).catch(() => {});
    });
  }

  validate(answer: MfaAnswer): Promise<User> {
    return this.#step(() => this.#validate(answer));
  }

  disconnect(everywhere: boolean | undefined): Promise<void> {
    return this.#store.inTurn(async () => {
      this.#watch.cancel();
      await this.#call("/logout", { everywhere });
      this.#store.reset({ status: "DISCONNECTED" });
    });
  }

  async #byEmail({ multiFactors, ...parameters }: EmailAuthParameters): Promise<User> {
    const answer = multiFactors?.[0];
    // In an object, so that the turn ends without waiting for it.
    const { login } = await this.#step<{ login: User | Promise<User> }>(async () => {
      const session = await this.#store.load();
      if (answer && awaitsFactor(session, parameters.email)) return { login: await this.#validate(answer) };
      if (answer && session.status === "signedIn" && isSameAddress(session.user.email, parameters.email)) {
        return { login: session.user };
      }
      await this.#awaitMail(parameters, session);
      return { login: this.#watch.start({ stopsAtFactor: Boolean(answer) || parameters.emailMode === "magicLink" }) };
    });
    try {
      return await login;
    } catch (error) {
      if (answer && error instanceof MfaRequiredError) return this.validate(answer);
      throw error;
    }
  }

  #byCode({ otpCode, email: given, multiFactors }: OtpAuthParameters): Promise<User> {
    const answer = multiFactors?.[0];
    return this.#step(async () => {
      // The mailed code is used up once it has led to the second factor.
      const session = answer && (await this.#store.load());
      const email = given ?? this.#store.state.email;
      if (email === undefined) throw new InvalidArgumentError("email", "is needed, as this signer has sent no code.");
      if (answer && session && awaitsFactor(session, email)) return this.#validate(answer);

      const next = await this.#call<LoginSession>("/otp", { email, otpCode });
      this.#store.accept(next);
      return answer && next.status === "mfaRequired" ? this.#validate(answer) : toUser(next);
    });
  }

  async #byProvider({ authProviderId, mode, redirectUrl }: OauthAuthParameters): Promise<User> {
    if (mode !== "popup" && mode !== "redirect")
      throw new InvalidArgumentError("mode", 'must be "redirect" or "popup".');
    const page = requirePage();
    // A browser opens a window only during the click that asks for it, so before any request.
    const popup = mode === "popup" ? page.open("about:blank", "_blank", "popup,width=500,height=650") : undefined;
    try {
      const { login } = await this.#step(async () => {
        if (popup === null) throw new LoginError("The browser blocked the sign-in window.", { code: "POPUP_BLOCKED" });
        const session = await this.#store.load();
        const { url } = await this.#call<{ url: string }>("/oauth", {
          authProviderId,
          redirectUrl: toAbsoluteUrl(redirectUrl) ?? (popup ? `${this.#base}/done` : page.location.href),
        });
        await this.#leave(session);
        this.#store.reset({ status: "AUTHENTICATING" });
        (popup ?? page).location.href = url;
        const findFailure = popup ? () => readPopupError(popup) : watchForReturn(page);
        return { login: this.#watch.start({ stopsAtFactor: false, findFailure }) };
      });
      return await login;
    } finally {
      popup?.close();
    }
  }

  async #mail({ email, emailMode = "otp", redirectUrl }: SendEmailParameters): Promise<void> {
    await this.#call("/email", { email, emailMode, redirectUrl: toAbsoluteUrl(redirectUrl) });
  }

  async #awaitMail(parameters: SendEmailParameters, session: LoginSession): Promise<void> {
    await this.#mail(parameters);
    await this.#leave(session);
    this.#store.reset({ status: "AWAITING_EMAIL_AUTH", email: parameters.email.trim() });
  }

  /** An earlier session would be taken for the end of the new login. */
  async #leave(session: LoginSession): Promise<void> {
    if (session.status !== "signedOut") await this.#call("/logout", {});
  }

  async #validate({ multiFactorCode, multiFactorId }: MfaAnswer): Promise<User> {
    const session = await this.#call<LoginSession>("/mfa/validate", { multiFactorCode, multiFactorId });
    this.#store.accept(session);
    return toUser(session);
  }

  /** A step that fails leaves its error in the state, and the login where it was, so that a typo can be mended. */
  #step<result>(run: () => Promise<result>): Promise<result> {
    const store = this.#store;
    return store.inTurn(async () => {
      store.update({ error: undefined });
      try {
        return await run();
      } catch (error) {
        if (error instanceof LoginError && !(error instanceof MfaRequiredError)) {
          const isOut = error.code === "NOT_SIGNED_IN" || store.state.status === "INITIALIZING";
          if (isOut && store.state.status !== "AWAITING_EMAIL_AUTH") store.reset({ status: "DISCONNECTED", error });
          else store.update({ error });
        }
        throw error;
      }
    });
  }
}

export function toUser(session: LoginSession): User {
  if (session.status === "signedIn") return session.user;
  throw session.status === "mfaRequired" ? new MfaRequiredError(session.multiFactors) : notSignedIn();
}

export function notSignedIn(): LoginError {
  return new LoginError("Sign in first.", { code: "NOT_SIGNED_IN" });
}

function awaitsFactor(session: LoginSession, email: string): boolean {
  return session.status === "mfaRequired" && isSameAddress(session.email, email);
}

function isSameAddress(known: string, typed: string): boolean {
  return known.toLowerCase() === String(typed).trim().toLowerCase();
}
