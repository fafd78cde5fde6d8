import { RpcRequestError, stringify } from "viem";
import { z } from "zod";
import type { Upstream } from "../upstream/UpstreamClient.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import { resultShapes } from "./resultShapes.js";
import { UnavailableError } from "./UnavailableError.js";

export type JsonRpcRequest = (call: { method: string; params?: unknown }) => Promise<unknown>;

const refusal = z.object({ error: z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() }) });

/** Makes JSON-RPC calls to an upstream. Throws viem's `RpcRequestError` for a refusal, or an `UnavailableError`. */
export function toRequest(upstream: Upstream, title: string): JsonRpcRequest {
  return async ({ method, params = [] }) => {
    const { status, value } = await upstream
      .post(stringify({ jsonrpc: "2.0", id: 1, method, params }))
      .catch((error) => {
        throw error instanceof UpstreamError ? new UnavailableError(title, error.message) : error;
      });
    // Neither an overloaded upstream nor one that turns our key away has judged the call.
    if (status >= 401) throw new UnavailableError(title, `It answered with status ${status}.`);

    if (typeof value === "object" && value !== null && "result" in value) {
      if (resultShapes.get(method)?.safeParse(value.result).success !== false) return value.result;
    }
    const refused = refusal.safeParse(value);
    if (refused.success) throw new RpcRequestError({ body: { method }, error: refused.data.error, url: "" });
    throw new UnavailableError(title, `Its answer to ${method} makes no sense.`);
  };
}
