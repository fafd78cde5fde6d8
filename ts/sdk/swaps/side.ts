import { InvalidArgumentError } from "../errors/base.js";

/** The side of a price's pair that a swap sells. Buying ether for dollars at ETH/USD sells the quote. */
export type SoldSide = "base" | "quote";

export function assertSoldSide(sells: unknown): asserts sells is SoldSide {
  if (sells === "base" || sells === "quote") return;
  throw new InvalidArgumentError("sells", `must be "base" or "quote", but is ${String(sells)}.`);
}
