import type { UseMutationResult } from "@tanstack/react-query";
import type { Call } from "../../sdk/account/calls.js";
import type { CallsStatus } from "../../sdk/wallet/status.js";
import { type CallsParameters, sendAndConfirm } from "../calls/send.js";
import { type ChainContext, useRefresh } from "./useChainQuery.js";
import { useConfig } from "./useConfig.js";
import { type MutationArgs, useMortiseMutation } from "./useMortiseMutation.js";

type Built = readonly Call[] | CallsParameters;

/** Sends the calls that `build` gives from the open account. It succeeds once they have, and reads are up to date. */
export function useCallsMutation<variables = void>(
  build: (variables: variables, context: ChainContext) => Built | Promise<Built>,
  args?: MutationArgs<CallsStatus, variables>,
): UseMutationResult<CallsStatus, Error, variables> {
  const config = useConfig();
  const refresh = useRefresh();
  return useMortiseMutation(
    "calls",
    async (variables: variables) => {
      const wallet = config.getWalletClient();
      const built = await build(variables, { client: config.publicClient, account: wallet.account, config });
      const status = await sendAndConfirm(config, wallet, "calls" in built ? built : { calls: built });
      await refresh();
      return status;
    },
    args,
  );
}
