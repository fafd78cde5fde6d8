import type { ServedChain } from "../chains/connectChain.js";
import type { PriceSettings } from "./settings.js";

/** A price is dated earlier by at most this, to suit a block that lags. */
const longestBackdatingMs = 30_000;

/** Converts between the server's time, in which sources are judged, and a chain's, in which contracts judge. */
export class Clock {
  readonly #followsChain: boolean;

  constructor(kind: PriceSettings["clock"]) {
    this.#followsChain = kind === "chain";
  }

  /** How far the chain's time is ahead. On a real chain it is not asked: a node could have prices postdated. */
  async leadMs({ client }: ServedChain): Promise<number> {
    if (!this.#followsChain) return 0;
    const { timestamp } = await client.getBlock({ blockTag: "pending" });
    return Number(timestamp) * 1000 - Date.now();
  }

  /**
   * The time to sign for an observation. Callers simulate on the latest block, so it is held back to what that accepts.
   * @param toleranceMs How far ahead of its block the contract lets a price be.
   */
  async date(chain: ServedChain, observedAtMs: number, toleranceMs: number): Promise<number> {
    const [leadMs, block] = await Promise.all([this.leadMs(chain), chain.client.getBlock()]);
    const time = observedAtMs + leadMs;
    const latestAccepted = Number(block.timestamp) * 1000 + toleranceMs;
    return time - latestAccepted > longestBackdatingMs ? time : Math.min(time, latestAccepted);
  }
}
