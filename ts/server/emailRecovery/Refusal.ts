import { MortiseError, UserOperationError } from "../../sdk/index.js";
import type { RelayerRefusal } from "../../sdk/recovery/email/relayer.js";
import { toRpcError } from "../api/toRpcError.js";
import { UnavailableError } from "../chains/UnavailableError.js";

/** Asking again would change nothing. Safe to show. */
export class Refusal extends MortiseError {
  override name = "Refusal";

  constructor(code: string, message: string) {
    super(message, { code });
  }
}

/** Asking again later may succeed. Safe to show. */
export class Postponement extends Error {
  override name = "Postponement";

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** The reason, if the relayer, the SDK or a contract said no. An outage or a spent budget is no refusal. */
export function toRefusal(error: unknown): RelayerRefusal | undefined {
  if (!(error instanceof MortiseError) || error instanceof UserOperationError) return undefined;
  return UnavailableError.findIn(error) ? undefined : { code: error.code, message: error.shortMessage };
}

/** What may be said of any failure. */
export function explainFailure(error: unknown): RelayerRefusal {
  if (error instanceof Postponement) return { code: error.code, message: error.message };
  const { data, message = "The relayer met a fault of its own." } = toRpcError(error) ?? {};
  return toRefusal(error) ?? { code: (data as { code?: string } | undefined)?.code ?? "SERVER_ERROR", message };
}
