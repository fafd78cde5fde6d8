import { InvalidArgumentError } from "../errors/base.js";
import type { WalletContext } from "./context.js";
import { WalletApiError } from "./errors.js";
import { prepareCalls } from "./prepareCalls.js";
import { sendPreparedCalls } from "./sendPreparedCalls.js";
import { signPreparedCalls } from "./signPreparedCalls.js";
import type { CallsRequest, SentCalls, WalletCapabilities } from "./types.js";

export type ReplaceOptions = {
  /** Without it, the server raises the fees by what the bundler demands, or to the market's. */
  gasParamsOverride?: WalletCapabilities["gasParamsOverride"];
  /** Defaults to that of the calls that are replaced. */
  maxCost?: bigint | undefined;
};

export async function sendCalls(context: WalletContext, request: CallsRequest): Promise<SentCalls> {
  const signed = await signPreparedCalls(context, await prepareCalls(context, request));
  try {
    return await sendPreparedCalls(context, signed);
  } catch (error) {
    if (!(error instanceof WalletApiError && error.code === "AA10")) throw error;
    // The account was deployed while the signer was signing. On the same nonce, only one of the two can run.
    const again = await prepareCalls(context, request);
    if (again.userOperation.nonce !== signed.userOperation.nonce || again.userOperation.factory) throw error;
    return sendPreparedCalls(context, await signPreparedCalls(context, again));
  }
}

export function speedUp(context: WalletContext, sent: SentCalls, options: ReplaceOptions = {}): Promise<SentCalls> {
  const request = toReplacement(sent, options);
  // The first attempt's gas limits still apply, but its fees are what is being raised.
  const { maxFeePerGas, maxPriorityFeePerGas, ...limits } = sent.request.capabilities.gasParamsOverride ?? {};
  const gasParamsOverride = { ...limits, ...options.gasParamsOverride };
  return sendCalls(context, { ...request, capabilities: { ...request.capabilities, gasParamsOverride } });
}

export function cancel(context: WalletContext, sent: SentCalls, options: ReplaceOptions = {}): Promise<SentCalls> {
  return sendCalls(context, { ...toReplacement(sent, options), calls: [] });
}

function toReplacement(sent: SentCalls, { gasParamsOverride, maxCost }: ReplaceOptions): CallsRequest {
  if (!sent?.request || typeof sent.nonce !== "bigint") {
    throw new InvalidArgumentError("sent", "must be all that `sendCalls` or `sendPreparedCalls` returned.");
  }
  const { id, nonce, request } = sent;
  return {
    ...request,
    capabilities: { ...request.capabilities, gasParamsOverride },
    maxCost: maxCost ?? request.maxCost,
    callId: undefined,
    replaces: { id, nonce },
  };
}
