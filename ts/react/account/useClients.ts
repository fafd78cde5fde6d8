import { useMemo } from "react";
import type { Address, Chain, Transport } from "viem";
import { type BundlerClient, createBundlerClient, createPaymasterClient } from "viem/account-abstraction";
import type { MortiseAccount } from "../../sdk/account/toMortiseAccount.js";
import { mortiseActions } from "../../sdk/errors/mortiseActions.js";
import type { MortiseConfig } from "../config/createConfig.js";
import type { SmartWalletClient } from "../config/walletClient.js";
import { readOnce, useChainQuery } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";

export type SmartAccountClient = BundlerClient<Transport, Chain, MortiseAccount> &
  Pick<MortiseAccount, "signMessage" | "signTypedData"> & { getAddress(): Address };

export type UseSmartAccountClientParameters = {
  /** Defaults to the open account. */
  account?: Address | undefined;
  /** Defaults to the config's. */
  policyId?: string | undefined;
};

/** A viem bundler client with the account attached. It prompts for nothing until it signs. */
export function useSmartAccountClient({ account, policyId }: UseSmartAccountClientParameters = {}) {
  const config = useConfig();
  const state = useMortiseState();
  const address = state.account && (account ?? state.account);
  const { data, isLoading, error } = useChainQuery(
    ["smartAccount", address],
    () => config.getSmartAccount(address),
    readOnce,
  );
  const client = useMemo(() => data && toClient(config, data, policyId ?? config.policyId), [config, data, policyId]);
  return { client, address, isLoadingClient: state.status === "INITIALIZING" || isLoading, error };
}

function toClient(config: MortiseConfig, account: MortiseAccount, policyId: string | undefined): SmartAccountClient {
  const { chain, transport, publicClient } = config;
  const sponsorship = policyId && { paymaster: createPaymasterClient({ transport }), paymasterContext: { policyId } };
  const client = createBundlerClient({ account, chain, transport, client: publicClient, ...sponsorship });
  const { address, signMessage, signTypedData } = account;
  const extended = client.extend(mortiseActions());
  return Object.assign(extended, { getAddress: () => address, signMessage, signTypedData }) as SmartAccountClient;
}

/** A client of the wallet API, or undefined while nobody is signed in. */
export function useSmartWalletClient({
  account,
}: {
  account?: Address | undefined;
} = {}): SmartWalletClient | undefined {
  const config = useConfig();
  const { owner } = useMortiseState();
  return owner && config.getState().owner ? config.getWalletClient(account) : undefined;
}
