import type { CallLogin } from "./connectLogin.js";
import type { LoginSession, SignerState } from "./types.js";

const blank = { user: null, multiFactors: [], email: undefined } satisfies Partial<SignerState>;

/** What this page knows of its session. The state is replaced, and only when it differs. */
export class SessionStore {
  state: SignerState = { ...blank, status: "INITIALIZING", error: undefined };
  readonly #call: CallLogin;
  readonly #listeners = new Set<(state: SignerState) => void>();
  #queue: Promise<unknown> = Promise.resolve();

  constructor(call: CallLogin) {
    this.#call = call;
  }

  subscribe(listener: (state: SignerState) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Runs steps one after another, so that a slow answer never overwrites a newer one. */
  inTurn<result>(step: () => Promise<result>): Promise<result> {
    const result = this.#queue.then(step);
    this.#queue = result.catch(() => {});
    return result;
  }

  update(change: Partial<SignerState>): void {
    const [old, next] = [this.state, { ...this.state, ...change }];
    if (isSame(old.user, next.user)) next.user = old.user;
    if (isSame(old.multiFactors, next.multiFactors)) next.multiFactors = old.multiFactors;
    if ((Object.keys(next) as (keyof SignerState)[]).every((key) => next[key] === old[key])) return;
    this.state = next;
    for (const listener of [...this.#listeners]) listener(next);
  }

  /** Enters a state without a session. */
  reset(change: Pick<SignerState, "status"> & Partial<SignerState>): void {
    this.update({ ...blank, error: undefined, ...change });
  }

  accept(session: LoginSession): void {
    if (session.status === "signedIn") {
      this.reset({ status: "CONNECTED", user: session.user, email: session.user.email });
    } else if (session.status === "mfaRequired") {
      const { email, multiFactors } = session;
      const error = this.state.status === "AWAITING_MFA_AUTH" ? this.state.error : undefined;
      this.reset({ status: "AWAITING_MFA_AUTH", email, multiFactors, error });
    } else if (this.state.status !== "AWAITING_EMAIL_AUTH" && this.state.status !== "AUTHENTICATING") {
      this.update({ ...blank, status: "DISCONNECTED" });
    }
  }

  /** Asks the server. Call it in turn. */
  async load(): Promise<LoginSession> {
    const session = await this.#call<LoginSession>("/session");
    this.accept(session);
    return session;
  }
}

function isSame(left: unknown, right: unknown): boolean {
  return JSON.stringify(left) === JSON.stringify(right);
}
