import * as rpc from "@alchemy/wallet-api-types/rpc";
import { alchemyWalletTransport, createSmartWalletClient } from "@alchemy/wallet-apis";
import type { Chain, EIP1193RequestFn, LocalAccount } from "viem";
import type { TestServer } from "../backend.js";

const schemas = { ...rpc };

type Method = Extract<keyof typeof schemas, `wallet_${string}`>;

/** Throws unless the vendor's schema for the method takes this reply. */
export function checkReply<Reply>(method: string, reply: Reply): Reply {
  schemas[method as Method].shape.ReturnType.parse(reply);
  return reply;
}

/** The vendor's client, given only our URL and key. Its transport also checks every reply. */
export function createVendorClient({ url, apiKey }: TestServer, chain: Chain, signer: LocalAccount) {
  const vendors = alchemyWalletTransport({ url: `${url}/v2`, apiKey });
  const transport: typeof vendors = (parameters) => {
    const inner = vendors(parameters);
    const request = async (call: { method: string }) => checkReply(call.method, await inner.request(call));
    return { ...inner, request: request as EIP1193RequestFn };
  };
  return createSmartWalletClient({ signer, chain, transport });
}

export type VendorClient = ReturnType<typeof createVendorClient>;
