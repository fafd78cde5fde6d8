import { listCauses } from "../../sdk/errors/causes.js";

/** An upstream gave no usable answer, so whether it acted on the request is unknown. Safe to show. */
export class UnavailableError extends Error {
  override name = "UnavailableError";

  /** @param title Such as "The node of chain 1". */
  constructor(title: string, problem: string) {
    super(`${title} is unavailable. ${problem}`);
  }

  /** viem wraps what a transport throws, often several times. */
  static findIn(error: unknown): UnavailableError | undefined {
    return listCauses(error).find((cause) => cause instanceof UnavailableError);
  }
}
