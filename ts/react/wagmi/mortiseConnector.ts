import type { Address, Chain } from "viem";
import { ProviderRpcError, providerCodes } from "../../sdk/provider/errors.js";
import { toProvider } from "../../sdk/provider/toProvider.js";
import type { MortiseConfig } from "../config/createConfig.js";

/** What wagmi gives a connector. It is restated so that an app without wagmi can import this package's types. */
type WagmiContext = {
  chains: readonly Chain[];
  emitter: {
    emit(name: "connect", data: { accounts: readonly Address[]; chainId: number }): void;
    emit(name: "change", data: { accounts: readonly Address[] }): void;
    emit(name: "disconnect"): void;
  };
};

type Accounts<withCapabilities> = withCapabilities extends true
  ? readonly { address: Address; capabilities: Record<string, unknown> }[]
  : readonly Address[];

/**
 * A wagmi connector that is connected while someone is signed in. Disconnecting signs them out.
 *
 * @example
 * const wagmiConfig = createConfig({
 *   chains: [config.chain],
 *   connectors: [mortiseConnector(config)],
 *   transports: { [config.chain.id]: config.transport },
 * });
 */
export function mortiseConnector(config: MortiseConfig) {
  const { url, apiKey } = config;
  const chainId = config.chain.id;

  return ({ chains, emitter }: WagmiContext) => {
    const { provider, emit } = toProvider({ url, apiKey, chainId, getWallet });
    let watching: Promise<void> | undefined;

    /** Starts with wagmi's first question, not with its `setup`, which a server runs too. */
    async function watch(): Promise<void> {
      let { account } = await config.ready();
      config.subscribe(() => {
        const before = account;
        account = config.getState().account;
        if (account === before) return;
        emit("accountsChanged", account ? [account] : []);
        if (!account) emitter.emit("disconnect");
        else if (before) emitter.emit("change", { accounts: [account] });
        else emitter.emit("connect", { accounts: [account], chainId });
      });
    }

    async function getWallet() {
      watching ??= watch();
      await watching;
      const { account } = config.getState();
      return account && { account, client: config.getWalletClient() };
    }

    async function switchChain({ chainId: wanted }: { chainId: number }): Promise<Chain> {
      const chain = chains.find(({ id }) => id === wanted);
      if (chain && wanted === chainId) return chain;
      const problem = chain ? `This wallet serves only chain ${chainId}.` : `wagmi's config has no chain ${wanted}.`;
      throw new ProviderRpcError(providerCodes.unknownChain, problem);
    }

    const getAccounts = () => provider.request({ method: "eth_accounts" });
    // wagmi asks for these three, but leaves it to a connector to call them.
    const ignore = () => {};

    return {
      id: "mortise",
      name: "Mortise",
      type: "mortise",
      async connect<withCapabilities extends boolean = false>(
        options: {
          chainId?: number | undefined;
          isReconnecting?: boolean | undefined;
          withCapabilities?: withCapabilities | boolean | undefined;
        } = {},
      ) {
        if (options.chainId !== undefined) await switchChain({ chainId: options.chainId });
        // A server that is briefly away must not cost a returning user the connection.
        const addresses = await (options.isReconnecting
          ? getAccounts()
          : provider.request({ method: "eth_requestAccounts" }));
        const accounts = options.withCapabilities
          ? addresses.map((address) => ({ address, capabilities: {} }))
          : addresses;
        return { accounts: accounts as unknown as Accounts<withCapabilities>, chainId };
      },
      disconnect: () => config.logout(),
      getAccounts,
      getChainId: async () => chainId,
      getProvider: async () => provider,
      isAuthorized: async () => (await getAccounts()).length > 0,
      switchChain,
      onAccountsChanged: ignore,
      onChainChanged: ignore,
      onDisconnect: ignore,
    };
  };
}
