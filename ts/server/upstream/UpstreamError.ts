export type UpstreamFailure = "unreachable" | "timeout" | "redirect" | "too_large" | "not_json";

/** Safe to show and to log. It has no `cause`, because Node's own errors name the host. */
export class UpstreamError extends Error {
  override name = "UpstreamError";

  constructor(
    readonly failure: UpstreamFailure,
    message: string,
    /** The upstream's HTTP status, if the failure is in its reply. */
    readonly status?: number,
  ) {
    super(message);
  }
}
