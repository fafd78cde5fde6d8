import type { PriceValue } from "../../../sdk/index.js";

export interface Source {
  /** Shown to anyone, so it holds no URL. */
  description: string;
  /** The time is by the server's clock. */
  read(): Promise<PriceValue>;
}

/** Its message is shown to callers, so it quotes nothing of a source's answer. */
export class SourceError extends Error {
  override name = "SourceError";
}
