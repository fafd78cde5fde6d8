import {
  type Address,
  type Chain,
  createPublicClient,
  getAddress,
  http,
  type PublicClient,
  type Transport,
} from "viem";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { MortiseAccount } from "../../sdk/account/toMortiseAccount.js";
import { toMortiseAccount } from "../../sdk/account/toMortiseAccount.js";
import { assertCount, assertNonZeroAddress } from "../../sdk/errors/assertions.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { createMortiseSigner, type MortiseSigner } from "../../sdk/login/index.js";
import { NotSignedInError } from "./errors.js";
import { createSession } from "./session.js";
import type { MortiseState } from "./state.js";
import { createStore, type MortiseStorage, type Store } from "./store.js";
import { createSmartWalletClient, type SmartWalletClient } from "./walletClient.js";

export type CreateConfigParameters = {
  /** The server's URL, without the API key. */
  url: string;
  apiKey: string;
  /** A viem chain. Its RPC URLs are not used: the server is the node. */
  chain: Pick<Chain, "id" | "name" | "nativeCurrency"> & Partial<Chain>;
  /** Sponsors all calls that name no other policy. */
  policyId?: string | undefined;
  /** The only paymaster that may take tokens for gas. A permit needs it. */
  tokenPaymaster?: Address | undefined;
  /** The most wei that an account may pay for the gas of one operation. */
  maxCost?: bigint | undefined;
  /** The domain that passkeys belong to. Defaults to the page's. */
  rpId?: string | undefined;
  /** Defaults to `localStorage`. */
  storage?: MortiseStorage | undefined;
  /** For the login's requests. Outside a browser it has to keep cookies. */
  fetch?: typeof fetch | undefined;
  /** How often reads are repeated, in milliseconds. Defaults to 4,000. */
  pollingInterval?: number | undefined;
};

export type MortiseConfig = Omit<CreateConfigParameters, "chain" | "storage" | "pollingInterval"> & {
  chain: Chain;
  pollingInterval: number;
  /** To the server, which is node, bundler and paymaster. */
  transport: Transport;
  publicClient: PublicClient<Transport, Chain>;
  signer: MortiseSigner;
  store: Store;
  /** It is kept up to date only while something subscribes, as the provider does. */
  getState(): MortiseState;
  subscribe(listener: () => void): () => void;
  /** Settles once it is known whether anyone is signed in. */
  ready(): Promise<MortiseState>;
  logout(options?: { everywhere?: boolean | undefined }): Promise<void>;
  /** For the open account, or another of the same owner. */
  getWalletClient(account?: Address): SmartWalletClient;
  getSmartAccount(account?: Address): Promise<MortiseAccount>;
};

/**
 * Describes the server and the chain. It touches no window, storage or network, so it can be made at the top of a
 * module that a server also runs.
 */
export function createConfig({ storage, ...parameters }: CreateConfigParameters): MortiseConfig {
  const { policyId, tokenPaymaster, maxCost, rpId, fetch, pollingInterval = 4000 } = parameters;
  const { url, apiKey } = checkParameters({ ...parameters, pollingInterval });
  const rpcUrl = `${url}/v2/${apiKey}?chainId=${parameters.chain.id}`;
  const chain: Chain = { ...parameters.chain, rpcUrls: { default: { http: [rpcUrl] } } };
  const transport = http(rpcUrl, { batch: { batchSize: 50 } });
  // A cached block number would hide calls that have just landed.
  const publicClient = createPublicClient({ chain, transport, pollingInterval, cacheTime: 0 });
  const signer = createMortiseSigner({ url, fetch });
  const store = createStore(`mortise:${chain.id}:`, storage);
  const session = createSession({ signer, store, chainId: chain.id, rpId, pollingInterval });
  const walletClients = new WeakMap<object, Map<Address, SmartWalletClient>>();

  function requireOwner(address: Address | undefined) {
    const { owner, account } = session.getState();
    if (!owner || !account) throw new NotSignedInError();
    if (address !== undefined) assertNonZeroAddress("account", address);
    return { owner, account: getAddress(address ?? account) };
  }

  function getWalletClient(address?: Address): SmartWalletClient {
    const { owner, account } = requireOwner(address);
    const clients = walletClients.get(owner) ?? new Map<Address, SmartWalletClient>();
    const client =
      clients.get(account) ??
      createSmartWalletClient({ url, apiKey, chain, signer: owner, account, policyId, tokenPaymaster, maxCost }, () => {
        if (session.getState().owner !== owner) throw new NotSignedInError();
      });
    walletClients.set(owner, clients.set(account, client));
    return client;
  }

  async function getSmartAccount(subject?: Address): Promise<MortiseAccount> {
    const { owner, account: address } = requireOwner(subject);
    // A recovered account may have been made elsewhere, for the other EntryPoint.
    const entryPoint =
      (await publicClient.getCode({ address })) &&
      (await publicClient.readContract({ address, abi: mortiseAccountAbi, functionName: "entryPoint" }));
    const entryPointVersion = entryPoint === addresses.entryPointV08 ? "0.8" : "0.7";
    return toMortiseAccount({ client: publicClient, owner, address, entryPointVersion });
  }

  const settings = { ...parameters, url, apiKey, chain, pollingInterval };
  return { ...settings, ...session, transport, publicClient, signer, store, getWalletClient, getSmartAccount };
}

function checkParameters({ url, apiKey, chain, tokenPaymaster, pollingInterval }: CreateConfigParameters) {
  const [base, key] = [String(url).trim().replace(/\/+$/, ""), typeof apiKey === "string" ? apiKey.trim() : ""];
  if (!/^https?:\/\/[^/]/.test(base) || /\/v2(\/|$)/.test(base)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 and the API key.");
  }
  if (!/^[!-~]+$/.test(key)) throw new InvalidArgumentError("apiKey", "must be an API key, without white space.");
  assertCount("chain.id", chain?.id, 32);
  if (!chain.nativeCurrency)
    throw new InvalidArgumentError("chain", "must be a viem chain, with its `nativeCurrency`.");
  if (tokenPaymaster !== undefined) assertNonZeroAddress("tokenPaymaster", tokenPaymaster);
  assertCount("pollingInterval", pollingInterval, 31);
  return { url: base, apiKey: key };
}
