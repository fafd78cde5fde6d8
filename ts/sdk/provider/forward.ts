import { getHttpRpcClient } from "viem/utils";
import { toEndpoint } from "../wallet/transport.js";
import type { ProviderSource } from "./context.js";
import { ProviderRpcError, providerCodes } from "./errors.js";

const codesByStatus: Record<number, number> = {
  401: providerCodes.unauthorized,
  403: providerCodes.unauthorized,
  413: providerCodes.limitExceeded,
  429: providerCodes.limitExceeded,
};

/** Passes a request on to the chain, through the server. A node's error keeps its code and its revert data. */
export async function forward({ url, apiKey, chainId }: ProviderSource, method: string, params: unknown) {
  const client = getHttpRpcClient(`${toEndpoint(url)}?chainId=${chainId}`, {
    fetchOptions: { headers: { authorization: `Bearer ${apiKey.trim()}` } },
    timeout: 30_000,
  });
  const { result, error } = await client.request({ body: { method, params } }).catch((cause: { status?: number }) => {
    const code = codesByStatus[cause.status ?? 0];
    const message = code
      ? `The server refused ${method} (HTTP ${cause.status}).`
      : `The server did not answer ${method}.`;
    throw new ProviderRpcError(code ?? providerCodes.disconnected, message, { cause });
  });
  if (error) throw new ProviderRpcError(error.code, error.message, { data: error.data });
  return result;
}
