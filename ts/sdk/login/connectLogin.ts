import { InvalidArgumentError } from "../errors/base.js";
import { LoginError, MfaRequiredError } from "./errors.js";
import type { MfaFactor } from "./types.js";

export type LoginConnection = {
  /** The server's URL, without `/v2`. */
  url: string;
  /** The session is a cookie. Outside a browser, pass a `fetch` that keeps cookies. */
  fetch?: ((url: string, init: RequestInit) => Promise<Response>) | undefined;
};

/** GETs a path under `/auth`, or POSTs a body to it. */
export type CallLogin = <result>(path: string, body?: object) => Promise<result>;

type Refusal = { error?: unknown; code?: unknown; multiFactors?: MfaFactor[]; retryAfter?: number };

const timeoutMs = 30_000;
const codesByStatus: Record<number, string> = { 400: "INVALID_ARGUMENT", 403: "REFUSED", 429: "RATE_LIMITED" };

export function connectLogin({ url, fetch: send }: LoginConnection): { base: string; call: CallLogin } {
  const server = String(url).trim().replace(/\/+$/, "");
  if (!/^https?:\/\/[^/]/i.test(server) || /\/v2(\/|$)/.test(server)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 or the API key.");
  }
  const base = `${server}/auth`;

  async function call<result>(path: string, body?: object): Promise<result> {
    const response = await (send ?? fetch)(`${base}${path}`, {
      credentials: "include",
      signal: AbortSignal.timeout(timeoutMs),
      ...(body && { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) }),
    }).catch((cause: Error) => {
      throw new LoginError("The login server did not answer.", { code: "UNREACHABLE", cause });
    });
    const reply: unknown = await response.json().catch(() => undefined);
    if (response.ok && reply) return reply as result;
    throw toError(response, (reply ?? {}) as Refusal);
  }

  return { base, call };
}

function toError({ status, headers }: Response, { error, code, multiFactors = [], retryAfter }: Refusal): LoginError {
  if (code === "MFA_REQUIRED") return new MfaRequiredError(multiFactors);
  if (status === 404 && code === undefined) {
    return new LoginError("Login is not turned on at this server.", { code: "LOGIN_OFF" });
  }
  // A proxy in front of the server may answer with JSON of its own.
  return new LoginError(
    typeof error === "string" ? error : `The login server gave no usable answer (HTTP ${status}).`,
    {
      code: typeof code === "string" ? code : (codesByStatus[status] ?? "UNREACHABLE"),
      retryAfter: retryAfter ?? (Number(headers.get("retry-after")) || undefined),
    },
  );
}
