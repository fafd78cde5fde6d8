/** What a running stack holds, and the one reason it ends: a request to stop, or the first failure. */
export class Lifetime {
  readonly #controller = new AbortController();
  readonly #cleanups: (() => unknown)[] = [];
  readonly #failures: unknown[] = [];

  readonly signal = this.#controller.signal;
  readonly ended = new Promise<void>((resolve) => this.signal.addEventListener("abort", () => resolve()));

  stop(): void {
    this.#controller.abort();
  }

  /** Once the end has begun, further failures are only its echoes. */
  fail(error: unknown): void {
    if (!this.signal.aborted) this.#failures.push(error);
    this.stop();
  }

  defer(cleanup: () => unknown): void {
    this.#cleanups.unshift(cleanup);
  }

  /** For work that runs beside other work: what it opens is closed even if the end comes before it is done. */
  hold<T>(opening: Promise<T>, close: (opened: T) => unknown): Promise<T> {
    this.defer(() => opening.then(close, () => {}));
    return opening;
  }

  /** Waits for work that holds nothing, and abandons it if the end comes first. */
  async race<T>(work: Promise<T>): Promise<T> {
    await Promise.race([work, this.ended]);
    this.signal.throwIfAborted();
    return work;
  }

  /** Runs every cleanup, latest first, then throws the first failure. */
  async release(): Promise<void> {
    for (const cleanup of this.#cleanups) {
      try {
        await cleanup();
      } catch (error) {
        this.#failures.push(error);
      }
    }
    if (this.#failures.length > 0) throw this.#failures[0];
  }
}
