import type { Counter } from "prom-client";
import { BaseError, type Hex } from "viem";
import type { PriceValue } from "../../sdk/index.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import type { MarketSettings } from "./marketSetting.js";
import { PriceRefusal } from "./PriceRefusal.js";
import { type Source, SourceError } from "./sources/Source.js";

/** A source's clock may be this far ahead of ours. */
const skewMs = 15_000;
/** Both oracles can carry every price below this. */
const priceLimit = 2n ** 128n * 10n ** 18n;

/** One price and its source. */
export class Market {
  readonly id: string;
  readonly dataKey: Hex;
  readonly description: string;
  readonly settings: MarketSettings;
  readonly #source: Source;
  readonly #reads: Counter<"market" | "outcome">;
  #latest: { answer: Promise<PriceValue>; sharedUntil: number } | undefined;

  constructor(settings: MarketSettings, source: Source, reads: Counter<"market" | "outcome">) {
    this.id = settings.id;
    this.dataKey = settings.dataKey;
    this.description = `${settings.id}, ${source.description}`;
    this.settings = settings;
    this.#source = source;
    this.#reads = reads;
  }

  /** The price with the time at which it was observed. Throws a `PriceRefusal` if the source is down or stale. */
  async read(): Promise<PriceValue> {
    try {
      const value = await this.#ask();
      const ageMs = Date.now() - value.timestampMs;
      if (ageMs > this.settings.maxAge * 1000) {
        const message = `The price of ${this.id} is ${Math.ceil(ageMs / 1000)} seconds old, and ${this.settings.maxAge} are allowed.`;
        throw new PriceRefusal("SOURCE_STALE", message);
      }
      this.#reads.inc({ market: this.id, outcome: "ok" });
      return value;
    } catch (error) {
      const problem = explain(error);
      this.#reads.inc({ market: this.id, outcome: error instanceof PriceRefusal ? "stale" : "unavailable" });
      if (problem === undefined) throw error;
      throw new PriceRefusal("SOURCE_UNAVAILABLE", `The source of ${this.id} is unavailable. ${problem}`);
    }
  }

  /** Callers share an answer, or a failure, so that their number does not reach the source. */
  #ask(): Promise<PriceValue> {
    if (this.#latest && performance.now() < this.#latest.sharedUntil) return this.#latest.answer;
    const answer = this.#observe().finally(() => {
      latest.sharedUntil = performance.now() + this.settings.cacheMs;
    });
    const latest = { answer, sharedUntil: Number.POSITIVE_INFINITY };
    this.#latest = latest;
    return answer;
  }

  async #observe(): Promise<PriceValue> {
    const { price, timestampMs } = await this.#source.read();
    const now = Date.now();
    if (price === 0n || price >= priceLimit) throw new SourceError("Its price is zero or out of range.");
    if (timestampMs > now + skewMs) throw new SourceError("Its price is dated in the future.");
    return { price, timestampMs: Math.min(timestampMs, now) };
  }
}

function explain(error: unknown): string | undefined {
  if (error instanceof SourceError || error instanceof UpstreamError) return error.message;
  if (error instanceof BaseError)
    return UnavailableError.findIn(error)?.message ?? "It does not answer as a pool does.";
  return undefined;
}
