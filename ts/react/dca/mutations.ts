import { addresses } from "../../bindings/addresses.js";
import {
  toCancelDcaPlanCall,
  toCreateDcaPlanCall,
  toPauseDcaPlanCall,
  toResumeDcaPlanCall,
} from "../../sdk/dca/calls.js";
import type { DcaTerms } from "../../sdk/dca/terms.js";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import { toSwapRoute } from "../../sdk/swaps/route.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { withExecutor } from "../extensions/withExecutor.js";
import { type DcaQuoteParameters, getDcaQuote } from "./getDcaQuote.js";

export type CreateDcaPlanVariables = DcaQuoteParameters & Omit<DcaTerms, "route" | "oracle">;

/** The minimum follows the market's feed. A market without one needs `minAmountOut`. It installs the module if need be. */
export function useCreateDcaPlan() {
  return useCallsMutation(async (variables: CreateDcaPlanVariables, { client, account }) => {
    const { market, amountIn, maxTip, period, start, end, maxSwaps, minAmountOut } = variables;
    const route = toSwapRoute({ ...market, tokens: [market.sell, market.buy], fees: [market.fee] });
    const { oracle, problem } = await getDcaQuote(client, variables);
    if (problem === "feedFarBelowPool") {
      throw new InvalidArgumentError("market", "has a feed that is far from its pool, so it gives no sound minimum.");
    }
    const call = toCreateDcaPlanCall({ route, oracle, amountIn, maxTip, period, start, end, maxSwaps, minAmountOut });
    return withExecutor(client, { account, module: addresses.dca, call });
  });
}

export function usePauseDcaPlan() {
  return useCallsMutation(({ id }: { id: bigint }) => [toPauseDcaPlanCall({ id })]);
}

/** The periods that passed during the pause are skipped. */
export function useResumeDcaPlan() {
  return useCallsMutation(({ id }: { id: bigint }) => [toResumeDcaPlanCall({ id })]);
}

export function useCancelDcaPlan() {
  return useCallsMutation(({ id }: { id: bigint }) => [toCancelDcaPlanCall({ id })]);
}
