export interface RateLimiterOptions {
  perSecond: number;
  burst: number;
  /** Past this many, the clients that were seen longest ago are forgotten. */
  maxClients?: number;
}

interface Bucket {
  tokens: number;
  updatedAt: number;
}

/** A token bucket for each client, in bounded memory. */
export class RateLimiter {
  readonly #options: Required<RateLimiterOptions>;
  // Two generations make forgetting cheap: when the recent one is full, the older one is dropped whole.
  #recent = new Map<string, Bucket>();
  #older = new Map<string, Bucket>();

  constructor({ perSecond, burst, maxClients = 100_000 }: RateLimiterOptions) {
    this.#options = { perSecond, burst, maxClients };
  }

  /** Grants as many of the wanted calls as the client has left, and returns that number. */
  take(client: string, wanted: number, now = performance.now()): number {
    const { perSecond, burst } = this.#options;
    const bucket = this.#recent.get(client) ?? this.#admit(client, now);
    const tokens = Math.min(burst, bucket.tokens + ((now - bucket.updatedAt) * perSecond) / 1000);
    const granted = Math.min(wanted, Math.floor(tokens));
    bucket.tokens = tokens - granted;
    bucket.updatedAt = now;
    return granted;
  }

  /** Grants all of the wanted calls or none, so that asking too early does not put off the answer. */
  takeAll(client: string, wanted: number, now = performance.now()): boolean {
    const granted = this.take(client, wanted, now);
    if (granted < wanted) (this.#recent.get(client) as Bucket).tokens += granted;
    return granted === wanted;
  }

  #admit(client: string, now: number): Bucket {
    const bucket = this.#older.get(client) ?? { tokens: this.#options.burst, updatedAt: now };
    if (this.#recent.size >= this.#options.maxClients / 2) {
      this.#older = this.#recent;
      this.#recent = new Map();
    }
    this.#recent.set(client, bucket);
    return bucket;
  }
}
