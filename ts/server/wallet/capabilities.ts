import { numberToHex } from "viem";
import { z } from "zod";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { Chains } from "../chains/Chains.js";

export function unsupported(name: string, advice?: string): RpcError {
  const message = [`${name} is not supported.`, advice].filter(Boolean).join(" ");
  return new RpcError(rpcCodes.unsupportedCapability, message, { code: "UNSUPPORTED_CAPABILITY", capability: name });
}

const optional = z.object({ optional: z.literal(true) });

/** EIP-5792: a capability that we do not know is refused, unless it is marked as optional. */
export function assertOnlyKnown(capabilities: object | undefined, known: readonly string[]): void {
  for (const [name, value] of Object.entries(capabilities ?? {})) {
    if (!known.includes(name) && !optional.safeParse(value).success) throw unsupported(name);
  }
}

/** EIP-5792 has a wallet leave out the chains that it does not serve. */
export function getCapabilities(chains: Chains, canSponsor: boolean, chainIds?: readonly number[]) {
  const supported = { supported: true };
  const capabilities = {
    atomic: { status: "supported" },
    paymasterService: { supported: canSponsor },
    eip7702Auth: supported,
    permissions: supported,
    passkey: supported,
    stakedFactory: supported,
    nonceOverride: supported,
    gasParamsOverride: supported,
    stateOverride: supported,
    experimental_dataSuffix: supported,
  };
  const served = chains.all.filter(({ id }) => chainIds?.includes(id) ?? true);
  return Object.fromEntries(served.map(({ id }) => [numberToHex(id), capabilities]));
}
