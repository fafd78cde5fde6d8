import { numberToHex } from "viem";
import { toEndpoint } from "../wallet/transport.js";
import type { PaymasterService, WalletCapabilities } from "../wallet/types.js";
import { type ProviderContext, readAddress, readChainId, readObject, requireWallet } from "./context.js";
import { ensureParams, ProviderRpcError, providerCodes } from "./errors.js";

/** `wallet_getCapabilities`. A chain that is not served is left out. */
export async function getCapabilities(context: ProviderContext, [account, chainIds]: unknown[]) {
  const { client } = await requireWallet(context, account == null ? undefined : readAddress("The account", account));
  ensureParams(chainIds == null || Array.isArray(chainIds), "The chain ids must be an array.");
  if (chainIds && !chainIds.map(readChainId).includes(context.chainId)) return {};
  const { atomic, paymasterService } = await client.getCapabilities();
  return { [numberToHex(context.chainId)]: { atomic, paymasterService } };
}

/** Turns a request's capabilities into the wallet client's. */
export function readCapabilities(context: ProviderContext, capabilities: unknown): WalletCapabilities {
  const { paymasterService: asked, ...others } = readObject("capabilities", capabilities ?? {});
  assertAllOptional(others);
  if (asked === undefined) return {};
  const { url, context: terms, optional, ...direct } = readObject("paymasterService", asked);
  const { policyId, policyIds, webhookData, ...unknown } = { ...direct, ...readObject("context", terms ?? {}) };
  const endpoint = toEndpoint(context.url);
  const isOurs = url === undefined || (typeof url === "string" && `${url.split("?")[0]}/`.startsWith(`${endpoint}/`));
  if (isOurs && Object.keys(unknown).length === 0) {
    // The client and the server check these.
    return { paymasterService: { policyId, policyIds, webhookData } as PaymasterService };
  }
  if (optional === true) return {};
  throw new ProviderRpcError(
    providerCodes.unsupportedCapability,
    `paymasterService takes no url but ${endpoint}, and no context but policyId, policyIds and webhookData.`,
  );
}

export function assertAllOptional(capabilities: unknown): void {
  for (const [name, value] of Object.entries(readObject("capabilities", capabilities ?? {}))) {
    if (value === undefined || (value as { optional?: unknown } | null)?.optional === true) continue;
    throw new ProviderRpcError(providerCodes.unsupportedCapability, `The capability ${name} is not supported.`);
  }
}
