import { hasFailedInEvm } from "../../../sdk/errors/refusals.js";
import { toSocialRecoveryError } from "../../../sdk/index.js";
import { UnavailableError } from "../../chains/UnavailableError.js";
import { SenderRefusal } from "../../sender/SenderRefusal.js";

/** Why a request is not relayed, in words that are safe to show. */
export class RelayError extends Error {
  override name = "RelayError";

  constructor(
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export const invalid = (message: string) => new RelayError("INVALID_REQUEST", message);

/** Defined only if the error shows that nothing was sent. */
export function toRefusal(error: unknown): RelayError | undefined {
  if (error instanceof RelayError) return error;
  if (error instanceof SenderRefusal) return new RelayError("RELAYER_REFUSED", error.message);
  if (UnavailableError.findIn(error)) return undefined;
  const reverted = toSocialRecoveryError(error);
  if (reverted?.code === "RECOVERY_INVALID_APPROVAL") {
    // A signature over other values recovers a stranger's address, which alone would puzzle the caller.
    const hint = "Check that the guardians signed these very values, for this chain and module.";
    return new RelayError(reverted.code, `${reverted.shortMessage} ${hint}`);
  }
  if (reverted) return new RelayError(reverted.code, reverted.shortMessage);
  return hasFailedInEvm(error) ? new RelayError("RECOVERY_REFUSED", "The call reverted without a reason.") : undefined;
}

/** Undefined for a fault of ours. */
export function explain(error: unknown): RelayError | undefined {
  const unavailable = UnavailableError.findIn(error);
  return unavailable ? new RelayError("UNREACHABLE", unavailable.message) : toRefusal(error);
}
