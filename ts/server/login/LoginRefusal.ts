import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";

/** Thrown in a route under `/auth`, it is answered as `{error, code, ...details}`. */
export class LoginRefusal extends HTTPException {
  override name = "LoginRefusal";
  readonly code: string;
  /** `retryAfter`, in seconds, also becomes the header of that name. */
  readonly details: Record<string, unknown>;

  constructor(status: ContentfulStatusCode, code: string, message: string, details: Record<string, unknown> = {}) {
    super(status, { message });
    this.code = code;
    this.details = details;
  }
}
