import { type Hex, isHex, numberToHex, serializeSignature } from "viem";
import type { WalletContext } from "./context.js";
import { SendUnconfirmedError, UntrustedReplyError } from "./errors.js";
import { toWireSignature } from "./signer.js";
import { toWireCapabilities } from "./toCallsRequest.js";
import { isUnanswered, pause } from "./transport.js";
import type { SentCalls, SignedCalls } from "./types.js";

type Connection = Pick<WalletContext, "request" | "chainId">;

const retryDelays = [250, 1000];

/** The same signed calls run at most once however often they are sent, so an unanswered request is repeated. */
export async function sendPreparedCalls(context: Connection, signed: SignedCalls): Promise<SentCalls> {
  const { request, hash, userOperation } = signed;
  const params = toParams(context, signed);
  for (let attempt = 0; ; attempt++) {
    try {
      const reply = await context.request<{ id?: Hex } | null>("wallet_sendPreparedCalls", params);
      if (isHex(reply?.id)) return { id: reply.id, hash, nonce: userOperation.nonce, request };
      throw new SendUnconfirmedError(signed, new UntrustedReplyError("format", "has no id"));
    } catch (error) {
      if (error instanceof SendUnconfirmedError || (attempt === 0 && !isUnanswered(error))) throw error;
      // After an unanswered attempt even a refusal, such as the rate limit's, does not show that nothing was accepted.
      const delay = isUnanswered(error) ? retryDelays[attempt] : undefined;
      if (delay === undefined) throw new SendUnconfirmedError(signed, error as Error);
      await pause(delay);
    }
  }
}

function toParams(context: Connection, signed: SignedCalls) {
  const { request, userOperation, authorization } = signed;
  const chainId = numberToHex(context.chainId);
  const { permissions } = toWireCapabilities(request.capabilities);
  const capabilities = permissions && { permissions };
  const operation = { type: "user-operation-v070", chainId, data: userOperation, signature: toWireSignature(signed) };
  if (!authorization) return { ...operation, capabilities, callId: request.callId };
  const delegation = {
    type: "authorization",
    chainId,
    data: { address: authorization.address, nonce: numberToHex(authorization.nonce) },
    signature: toWireSignature({ signature: serializeSignature(authorization) }),
  };
  return { type: "array", data: [delegation, operation], capabilities, callId: request.callId };
}
