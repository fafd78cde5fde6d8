import { numberToHex } from "viem";
import { InvalidArgumentError } from "../errors/base.js";
import { WalletApiError, type WalletApiFailure } from "./errors.js";

/** The result's type is what an honest server sends. Nothing has checked it yet. */
export type Request = <result>(method: string, ...params: unknown[]) => Promise<result>;

type Reply<result> = {
  result?: result;
  error?: string | { code?: number; message?: string; data?: Partial<WalletApiFailure> };
};

const codesByRpcCode: Record<number, string> = {
  [-32602]: "INVALID_ARGUMENT",
  [-32603]: "SERVER_ERROR",
  4100: "UNAUTHORIZED",
  5700: "UNSUPPORTED_CAPABILITY",
  5710: "UNSUPPORTED_CHAIN",
  5730: "UNKNOWN_CALL_ID",
};
const codesByStatus: Record<number, string> = { 401: "UNAUTHORIZED", 429: "RATE_LIMITED" };

/** The key travels in a header, so that no error or access log repeats it. */
export function createRequest(options: { url: string; apiKey: string; timeout: number }): Request {
  const [url, apiKey] = [trim(options.url), trim(options.apiKey)];
  if (!/^https?:\/\/[^/]/.test(url) || /\/v2\/./.test(url)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without the API key.");
  }
  if (!/^[!-~]+$/.test(apiKey)) {
    throw new InvalidArgumentError("apiKey", "must be an API key, which has no white space in it.");
  }
  const endpoint = toEndpoint(url);
  const headers = { authorization: `Bearer ${apiKey}`, "content-type": "application/json" };

  return async <result>(method: string, ...params: unknown[]) => {
    const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method, params }, (_, value) =>
      // Only a signed integer in typed data is negative, and hex has no sign.
      typeof value !== "bigint" ? value : value < 0n ? String(value) : numberToHex(value),
    );
    const response = await fetch(endpoint, {
      method: "POST",
      headers,
      body,
      signal: AbortSignal.timeout(options.timeout),
    }).catch((cause: Error) => {
      throw new WalletApiError({ code: "UNREACHABLE", message: `The server did not answer ${method}.` }, { cause });
    });
    const reply: Reply<result> | undefined = await response.json().catch(() => undefined);
    if (response.ok && reply?.result !== undefined) return reply.result;
    throw toError(reply?.error, response.status, method);
  };
}

export function toEndpoint(url: string): string {
  return `${trim(url).replace(/(\/v2)?\/?$/, "")}/v2`;
}

/** Pasted values, and those read from a file, often end in a line break. */
function trim(text: unknown): string {
  return typeof text === "string" ? text.trim() : "";
}

function toError(error: Reply<unknown>["error"], status: number, method: string): WalletApiError {
  const { code: rpcCode, message, data } = typeof error === "string" ? { message: error } : (error ?? {});
  const isRefusal = message !== undefined && status < 500;
  const code =
    data?.code ?? codesByStatus[status] ?? codesByRpcCode[rpcCode ?? 0] ?? (isRefusal ? "REFUSED" : "UNREACHABLE");
  return new WalletApiError(
    { ...data, code, message: message ?? `The server gave no usable answer to ${method} (HTTP ${status}).` },
    { rpcCode },
  );
}

/** The request may have been served, and asking again may succeed. */
export function isUnanswered(error: unknown): error is WalletApiError {
  return error instanceof WalletApiError && ["UNREACHABLE", "SERVER_ERROR"].includes(error.code);
}

export function pause(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}
