import { InvalidArgumentError, MortiseError } from "../../errors/base.js";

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

const codesByStatus: Record<number, string> = { 400: "INVALID_REQUEST", 403: "REFUSED", 429: "RATE_LIMITED" };

/** Gives a function that GETs a path, or POSTs a body to it. */
export function connect({ url, apiKey, timeout = 75_000 }: RecoveryRelayerConnection) {
  const [base, key] = [String(url).trim().replace(/\/+$/, ""), String(apiKey ?? "").trim()];
  if (!/^https?:\/\/[^/]/.test(base) || /\/v2(\/|$)/.test(base)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 or the API key.");
  }
  if (!/^[!-~]+$/.test(key)) throw new InvalidArgumentError("apiKey", "must be an API key, with no white space in it.");

  return async <result>(path: string, body?: object): Promise<result> => {
    const response = await fetch(`${base}${path}`, {
      headers: { authorization: `Bearer ${key}`, "content-type": "application/json" },
      signal: AbortSignal.timeout(timeout),
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    }).catch((cause: Error) => {
      throw new RecoveryRelayerError("The recovery relayer did not answer.", { code: "UNREACHABLE", cause });
    });
    const reply = (await response.json().catch(() => undefined)) as { error?: string; code?: string } | undefined;
    if (response.ok && reply) return reply as result;
    throw new RecoveryRelayerError(reply?.error ?? `The relayer gave no usable answer (HTTP ${response.status}).`, {
      code: reply?.code ?? codesByStatus[response.status] ?? "UNREACHABLE",
    });
  };
}
