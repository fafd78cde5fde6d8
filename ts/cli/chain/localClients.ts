import {
  type Chain,
  createPublicClient,
  createTestClient,
  createWalletClient,
  type Hex,
  type HttpTransport,
  http,
  type PrivateKeyAccount,
  type PublicClient,
  type TestClient,
  type WalletClient,
} from "viem";
import { type BundlerClient, createBundlerClient } from "viem/account-abstraction";
import { privateKeyToAccount } from "viem/accounts";
import { anvil } from "viem/chains";

// Anvil mines at once, so viem's default of seconds between polls would be all of the waiting.
const polling = { pollingInterval: 50, cacheTime: 0 };

export interface LocalClients {
  chain: Chain;
  publicClient: PublicClient<HttpTransport, Chain>;
  walletClient: WalletClient<HttpTransport, Chain, PrivateKeyAccount>;
  testClient: TestClient<"anvil", HttpTransport, Chain, undefined>;
}

/** Clients for an anvil chain. The wallet client sends from `privateKey`. */
export async function createLocalClients(rpcUrl: string, privateKey: Hex): Promise<LocalClients> {
  const transport = http(rpcUrl, { timeout: 60_000 });
  const id = await createPublicClient({ transport }).getChainId();
  const chain: Chain = { ...anvil, id, rpcUrls: { default: { http: [rpcUrl] } } };
  const config = { chain, transport, ...polling };
  return {
    chain,
    publicClient: createPublicClient(config),
    walletClient: createWalletClient({ ...config, account: privateKeyToAccount(privateKey) }),
    testClient: createTestClient({ ...config, mode: "anvil" }),
  };
}

export function createLocalBundlerClient(
  bundlerUrl: string,
  client: LocalClients["publicClient"],
): BundlerClient<HttpTransport, Chain, undefined> {
  return createBundlerClient({ client, transport: http(bundlerUrl, { timeout: 60_000 }), ...polling });
}
