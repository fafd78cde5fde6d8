import { getAddress } from "viem";
import { createMortiseWalletClient, type MortiseWalletClientConfig } from "../wallet/createMortiseWalletClient.js";
import type { ProviderWallet } from "./context.js";
import { toProvider, type WalletProvider } from "./toProvider.js";

/** `account` defaults to the signer's factory account with salt 0. */
export type MortiseProviderConfig = MortiseWalletClientConfig;

/**
 * Creates an EIP-1193 provider with the EIP-5792 methods. It asks the user nothing, so give it only to your own code.
 *
 * @example
 * const provider = createMortiseProvider({ url, apiKey, chain, signer, policyId });
 * const wallet = createWalletClient({ chain, transport: custom(provider) });
 */
export function createMortiseProvider(config: MortiseProviderConfig): WalletProvider {
  const { url, apiKey, chain } = config;
  const requester = createMortiseWalletClient(config);
  let opening: Promise<ProviderWallet> | undefined;

  async function open(): Promise<ProviderWallet> {
    // Also where `account` is given: the server takes an address without code for an EOA, unless it was requested.
    const own = await requester.requestAccount();
    const account = getAddress(config.account ?? own.address);
    return { account, client: createMortiseWalletClient({ ...config, account }) };
  }

  function getWallet(): Promise<ProviderWallet> {
    opening ??= open().catch((error) => {
      opening = undefined;
      throw error;
    });
    return opening;
  }
  return toProvider({ url, apiKey, chainId: chain.id, getWallet }).provider;
}
