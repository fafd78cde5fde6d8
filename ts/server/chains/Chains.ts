import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { UpstreamClient } from "../upstream/UpstreamClient.js";
import { connectChain, type ServedChain } from "./connectChain.js";
import type { ChainSettings } from "./settings.js";

/** The EVM chains that the server is set up for. */
export class Chains {
  readonly all: readonly ServedChain[];

  constructor(settings: readonly ChainSettings[], upstreams: UpstreamClient) {
    this.all = settings.map((chain) => connectChain(chain, upstreams));
  }

  /** Refuses an unknown id. A request that names no chain is served only where there is no choice. */
  get(id: number | undefined): ServedChain {
    const served = `The server has ${this.all.length ? this.all.map((chain) => chain.id).join(", ") : "none"}.`;
    if (id === undefined) {
      if (this.all.length === 1 && this.all[0]) return this.all[0];
      throw new RpcError(rpcCodes.invalidParams, `Name the chain by adding ?chainId= to the URL. ${served}`);
    }
    const chain = this.all.find((candidate) => candidate.id === id);
    if (!chain) throw new RpcError(rpcCodes.unsupportedChain, `Chain ${id} is not supported. ${served}`);
    return chain;
  }
}
