import { LoginError, MfaRequiredError } from "./errors.js";
import type { SessionStore } from "./SessionStore.js";
import type { SignerState, User } from "./types.js";

export type WatchOptions = {
  /** Whether a demand for the second factor rejects, or is waited out. */
  stopsAtFactor: boolean;
  /** Asked at each poll. */
  findFailure?: () => LoginError | undefined;
};

/** Longer than any code or link lasts. */
const patienceMs = 20 * 60_000;

/** Follows one login at a time, which may end in another tab or window, by asking the server. */
export class LoginWatch {
  readonly #store: SessionStore;
  readonly #intervalMs: number;
  #cancel: (() => void) | undefined;

  constructor(store: SessionStore, intervalMs: number) {
    this.#store = store;
    this.#intervalMs = intervalMs;
  }

  cancel(): void {
    this.#cancel?.();
  }

  /** The state goes on following the login after a rejection, since the user may still finish it elsewhere. */
  start({ stopsAtFactor, findFailure }: WatchOptions): Promise<User> {
    this.cancel();
    const store = this.#store;
    const deadline = Date.now() + patienceMs;

    return new Promise((resolve, reject) => {
      let timer: ReturnType<typeof setTimeout>;
      let isOver = false;
      let hasFailed = false;

      const unsubscribe = store.subscribe(({ status, user, multiFactors }: SignerState) => {
        if (status === "AWAITING_MFA_AUTH" && stopsAtFactor) reject(new MfaRequiredError(multiFactors));
        if (!user) return;
        stop();
        resolve(user);
      });

      function stop() {
        isOver = true;
        clearTimeout(timer);
        unsubscribe();
      }

      function fail(error: LoginError) {
        hasFailed = true;
        if (store.state.status === "AWAITING_MFA_AUTH") return reject(new MfaRequiredError(store.state.multiFactors));
        store.reset({ status: "DISCONNECTED", error });
        reject(error);
      }

      async function poll() {
        // Read first: a window that closes because the login is done has not failed.
        const failure = hasFailed ? undefined : findFailure?.();
        // A poll that gets no answer is followed by the next.
        await store.inTurn(() => store.load()).catch(() => {});
        if (isOver) return;
        if (failure) fail(failure);
        if (Date.now() < deadline) return schedule();
        stop();
        if (!hasFailed) fail(new LoginError("The sign-in took too long. Start again.", { code: "LOGIN_EXPIRED" }));
      }

      const schedule = () => {
        timer = setTimeout(poll, this.#intervalMs);
      };

      this.#cancel = () => {
        stop();
        reject(new LoginError("The sign-in was cancelled, or replaced by a newer one.", { code: "LOGIN_CANCELLED" }));
      };
      schedule();
    });
  }
}
