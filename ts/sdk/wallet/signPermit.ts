import { hashTypedData } from "viem";
import { getPaymasterPermitTypedData } from "../paymasters/permit.js";
import type { WalletContext } from "./context.js";
import { ensure, hashSignatureRequest, readReply, type SignatureRequest } from "./replies.js";
import { signAsAccount } from "./signAsAccount.js";
import type { CallsRequest, KeySignature } from "./types.js";

export type PermitItem = {
  type: "paymaster-permit";
  data: { domain: { name?: string; version?: string }; message: Record<"nonce" | "deadline", string | number> };
  signatureRequest: SignatureRequest;
  modifiedRequest: object;
};

/** The token, chain, holder, spender and amount are the caller's. The server supplies only what it read on chain. */
export async function signPermit(
  context: WalletContext,
  request: CallsRequest,
  item: PermitItem,
): Promise<KeySignature> {
  const { chainId, tokenPaymaster: paymaster } = context;
  const { account, capabilities } = request;
  const { erc20 } = capabilities.paymasterService || {};
  const value = erc20?.preOpSettings?.autoPermit.amount;
  ensure(erc20 && value !== undefined && paymaster, "permit", "asks for a permit that was not offered");

  const { typedData, digest } = readReply(() => {
    const { name, version } = item.data.domain;
    const { nonce, deadline } = item.data.message;
    const domain = { name, version, chainId, verifyingContract: erc20.tokenAddress };
    const terms = { account, paymaster, value, nonce: BigInt(nonce), deadline: BigInt(deadline) };
    return {
      typedData: getPaymasterPermitTypedData({ domain, ...terms }),
      digest: hashSignatureRequest(item.signatureRequest),
    };
  });
  // Until an operation lands, each preparation asks for the same permit. A passkey would prompt for every one.
  const { memory, key } = context;
  const permit = hashTypedData(typedData);
  if (memory.lastPermit?.digest === permit) return memory.lastPermit.signed;
  const { signed } = await signAsAccount(context, { account, signable: { type: "typedData", typedData }, digest });
  if (key.passkey) memory.lastPermit = { digest: permit, signed };
  return signed;
}
