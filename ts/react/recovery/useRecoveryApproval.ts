import { InvalidArgumentError } from "../../sdk/errors/base.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { usePublicQuery } from "../core/useChainQuery.js";
import { type ApprovalRequest, getApproveCall, readWalletProgress } from "./walletRequest.js";

/** A wallet guardian's side of a recovery. `progress` needs no sign-in, and `approve` sends from the open account. */
export function useRecoveryApproval(request: ApprovalRequest) {
  const progress = usePublicQuery(["recoveryApproval", request], async ({ client, config }) =>
    readWalletProgress(client, onOwnChain(config, request)),
  );
  const approve = useCallsMutation(async (_, { client, account, config }) => ({
    calls: [await getApproveCall(client, onOwnChain(config, request), account)],
    // A bundler may estimate this behind another guardian's approval and then put it first, where it costs more.
    capabilities: { gasParamsOverride: { callGasLimit: { multiplier: 2 } } },
  }));
  return { progress, approve };
}

/** An account has the same address on every chain, and an approval counts on the chain where it is sent. */
function onOwnChain({ chain }: MortiseConfig, request: ApprovalRequest): ApprovalRequest {
  if (request.chainId === chain.id) return request;
  throw new InvalidArgumentError("request", `is for chain ${request.chainId}, and this app is on ${chain.id}.`);
}
