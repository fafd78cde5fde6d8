import { MortiseError } from "../../errors/base.js";
import { connectRest } from "../../rest/connectRest.js";

export type RecoveryRelayerConnection = {
  /** The server's URL, without a path. */
  url: string;
  apiKey: string;
  /** In milliseconds. Defaults to 75,000, since the server may wait a minute for a block. */
  timeout?: number | undefined;
};

/** The server refused, or did not answer. */
export class RecoveryRelayerError extends MortiseError {
  override name = "RecoveryRelayerError";
}

export function connect({ timeout = 75_000, ...connection }: RecoveryRelayerConnection) {
  const service = { title: "The recovery relayer", Failure: RecoveryRelayerError, codes: { 400: "INVALID_REQUEST" } };
  return connectRest({ ...connection, timeout }, service);
}
