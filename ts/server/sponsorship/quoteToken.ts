import { getMaxTokenCharge, getMinPostOpGasLimit, toPaymasterError } from "../../sdk/index.js";
import { RpcError, rpcCodes } from "../api/RpcError.js";
import type { PartialUserOperation } from "../operations/userOperation.js";
import { type FillOptions, fillGas } from "./fillGas.js";
import type { SponsorshipRequest } from "./request.js";
import type { Sponsor } from "./Sponsor.js";

/** Allowed for a permit and the prepayment, where they cannot be simulated. */
const prepaymentGas = 250_000n;

/** A wallet asks for a quote to learn what allowance to give, so there may be none yet. Nothing is reserved. */
export async function quoteToken(
  sponsor: Sponsor,
  request: SponsorshipRequest,
  operation: PartialUserOperation,
  options: FillOptions,
) {
  const rate = await sponsor.getRate(request, operation);
  if (!rate) throw new RpcError(rpcCodes.invalidParams, "Name the token, as erc20Context.tokenAddress.");

  const gas = await fillGas(sponsor, request, operation, options).catch(async (error) => {
    if (toPaymasterError(error)?.code !== "TOKEN_PREPAYMENT_FAILED") throw error;
    const free = { getStub: () => sponsor.getVerifyingStub(request) };
    const { paymasterVerificationGasLimit, ...rest } = await fillGas(free, request, operation, options);
    return {
      ...rest,
      paymasterVerificationGasLimit: paymasterVerificationGasLimit + prepaymentGas,
      paymasterPostOpGasLimit: getMinPostOpGasLimit(),
    };
  });
  return { tokensPerEth: rate, estimatedTokenAmount: getMaxTokenCharge({ userOperation: gas, rate }) };
}
