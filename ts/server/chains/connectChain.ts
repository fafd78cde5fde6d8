import { type Chain, type CustomTransport, createPublicClient, custom, defineChain, type PublicClient } from "viem";
import { type BundlerClient, createBundlerClient } from "viem/account-abstraction";
import type { Upstream, UpstreamClient } from "../upstream/UpstreamClient.js";
import type { ChainSettings } from "./settings.js";
import { type JsonRpcRequest, toRequest } from "./toRequest.js";
import { UnavailableError } from "./UnavailableError.js";

export interface ServedChain {
  id: number;
  confirmations: number;
  firstBlock?: number | undefined;
  client: PublicClient<CustomTransport, Chain>;
  bundler: BundlerClient<CustomTransport, Chain, undefined>;
  /** For what is passed on as text. */
  upstreams: { node: Upstream; bundler: Upstream };
}

/** viem clients that reach a chain's node and bundler, and nothing else. They retry nothing and cache nothing. */
export function connectChain(settings: ChainSettings, upstreamClient: UpstreamClient): ServedChain {
  const { id, confirmations, firstBlock } = settings;
  const upstreams = {
    node: upstreamClient.connect(`node:${id}`, settings.nodeUrl),
    bundler: upstreamClient.connect(`bundler:${id}`, settings.bundlerUrl),
  };
  const transportTo = (role: keyof typeof upstreams) =>
    custom({ request: onChain(id, upstreams[role], `The ${role} of chain ${id}`) }, { retryCount: 0 });

  const chain: Chain = defineChain({
    id,
    name: `Chain ${id}`,
    nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    rpcUrls: { default: { http: [] } },
  });
  // With CCIP-Read, any contract could make the server fetch a URL of its choosing.
  const client = createPublicClient({ chain, transport: transportTo("node"), ccipRead: false, cacheTime: 0 });
  const bundler = createBundlerClient({ chain, client, transport: transportTo("bundler"), cacheTime: 0 });
  bundler.ccipRead = false;
  return { id, confirmations, firstBlock, client, bundler, upstreams };
}

/** Sends nothing until the upstream has shown that it is on this chain. */
function onChain(id: number, upstream: Upstream, title: string): JsonRpcRequest {
  const request = toRequest(upstream, title);
  let confirmed = false;
  return async (call) => {
    if (!confirmed) {
      const actual = Number(await request({ method: "eth_chainId" }));
      if (actual !== id) throw new UnavailableError(title, `It is on chain ${actual}.`);
      confirmed = true;
    }
    return request(call);
  };
}
