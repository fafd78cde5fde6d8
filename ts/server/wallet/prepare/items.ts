import type { Address } from "viem";
import { hashAuthorization } from "viem/utils";

export interface Authorization {
  address: Address;
  chainId: number;
  nonce: number;
}

/** An operation alone, or after the EIP-7702 authorization that it needs. */
export function withAuthorization<Item>(operation: Item, authorization: Authorization | undefined) {
  if (!authorization) return operation;
  const { address, chainId, nonce } = authorization;
  const item = {
    type: "authorization",
    chainId: BigInt(chainId),
    data: { address, nonce: BigInt(nonce) },
    signatureRequest: { type: "eip7702Auth", rawPayload: hashAuthorization(authorization) },
  };
  return { type: "array", data: [item, operation] };
}
