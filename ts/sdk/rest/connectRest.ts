import { InvalidArgumentError, type MortiseError, type MortiseErrorOptions } from "../errors/base.js";

export type RestConnection = {
  /** The server's URL, without `/v2`. */
  url: string;
  apiKey: string;
  /** In milliseconds. Defaults to 30,000. */
  timeout?: number | undefined;
};

export type RestService = {
  /** Starts a sentence, such as "The keeper". */
  title: string;
  /** What each of its paths starts with. */
  prefix?: string;
  Failure: new (message: string, options: MortiseErrorOptions) => MortiseError;
  /** Where the service's codes differ from the usual ones. */
  codes?: Record<number, string>;
};

/** By HTTP status, for a refusal that names no code. */
const usualCodes: Record<number, string> = {
  400: "INVALID_ARGUMENT",
  401: "UNAUTHORIZED",
  403: "REFUSED",
  404: "NOT_FOUND",
  409: "REFUSED",
  422: "REFUSED",
  429: "RATE_LIMITED",
};

/** Gives a function that GETs a path of one of the server's services, or POSTs a body to it. */
export function connectRest(
  { url, apiKey, timeout = 30_000 }: RestConnection,
  { title, prefix = "", Failure, codes }: RestService,
) {
  const [base, key] = [String(url).trim().replace(/\/+$/, ""), String(apiKey ?? "").trim()];
  if (!/^https?:\/\/[^/]/i.test(base) || /\/v2(\/|$)/.test(base)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 or the API key.");
  }
  if (!/^[!-~]+$/.test(key)) throw new InvalidArgumentError("apiKey", "must be an API key, with no white space in it.");

  return async <result>(path: string, body?: object): Promise<result> => {
    const response = await fetch(`${base}${prefix}${path}`, {
      headers: { authorization: `Bearer ${key}`, ...(body && { "content-type": "application/json" }) },
      signal: AbortSignal.timeout(timeout),
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    }).catch((cause: Error) => {
      throw new Failure(`${title} did not answer.`, { code: "UNREACHABLE", cause });
    });
    const reply = (await response.json().catch(() => undefined)) as { error?: unknown; code?: unknown } | undefined;
    if (response.ok && reply) return reply as result;
    const { status } = response;
    // A proxy in front of the server may answer with JSON of its own.
    throw new Failure(asText(reply?.error) ?? `${title} gave no usable answer (HTTP ${status}).`, {
      code: asText(reply?.code) ?? codes?.[status] ?? usualCodes[status] ?? "UNREACHABLE",
    });
  };
}

function asText(value: unknown): string | undefined {
  return typeof value === "string" ? value : undefined;
}
