import {
  type Address,
  type Hex,
  isHex,
  numberToHex,
  parseErc6492Signature,
  type SignableMessage,
  type TypedDataDefinition,
  toHex,
} from "viem";
import { hashSignable, type Signable } from "../signers/signable.js";
import { resolveAccount, type WalletContext } from "./context.js";
import { checkCreation } from "./factory.js";
import { ensure, hashSignatureRequest, readReply, type SignatureRequest } from "./replies.js";
import { signAsAccount } from "./signAsAccount.js";
import { toSignerCapability, toWireSignature } from "./signer.js";

export function signMessage(context: WalletContext, account: Address | undefined, message: SignableMessage) {
  const data = typeof message === "string" ? message : { raw: isHex(message.raw) ? message.raw : toHex(message.raw) };
  return sign(context, account, { type: "message", message }, { type: "personal_sign", data });
}

export function signTypedData(context: WalletContext, account: Address | undefined, typedData: TypedDataDefinition) {
  const { domain = {} } = typedData;
  // On the wire, a domain's chain id is the one quantity that is a JSON number.
  const data = { ...typedData, domain: { ...domain, chainId: domain.chainId && Number(domain.chainId) } };
  return sign(context, account, { type: "typedData", typedData }, { type: "eth_signTypedData_v4", data });
}

async function sign(
  context: WalletContext,
  from: Address | undefined,
  signable: Signable,
  signatureRequest: { type: SignatureRequest["type"]; data: unknown },
): Promise<Hex> {
  // Malformed input fails here, with viem's own explanation.
  hashSignable(signable);
  const account = resolveAccount(context, from);
  const subject = {
    from: account,
    chainId: numberToHex(context.chainId),
    capabilities: toSignerCapability(context.key),
  };
  const prepared = await context.request<{ signatureRequest: SignatureRequest }>("wallet_prepareSign", {
    ...subject,
    signatureRequest,
  });
  const digest = readReply(() => hashSignatureRequest(prepared.signatureRequest));
  const { signed, wrapped } = await signAsAccount(context, { account, signable, digest });

  const formatted = await context.request<{ signature: Hex }>("wallet_formatSign", {
    ...subject,
    signature: toWireSignature(signed),
  });
  return readReply(() => {
    const { address: factory, data, signature: inner } = parseErc6492Signature(formatted.signature);
    // Whoever verifies an ERC-6492 signature makes this call.
    if (factory) checkCreation(context, account, factory, data);
    ensure(inner.toLowerCase().endsWith(wrapped.slice(2).toLowerCase()), "signature", "is not the signer's signature");
    return formatted.signature;
  });
}
