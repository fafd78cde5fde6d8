import type { UseQueryResult } from "@tanstack/react-query";
import type { Hex } from "viem";
import { CallsError } from "../../sdk/wallet/errors.js";
import type { CallsStatus } from "../../sdk/wallet/status.js";
import { readOnce, usePublicQuery, useRefresh } from "../core/useChainQuery.js";
import { useMortiseState } from "../core/useConfig.js";
import { type ClientArg, isWalletClient, toWalletClient } from "./clients.js";
import { getStatusInterval } from "./send.js";

export type UseWaitForCallsStatusParameters = ClientArg & {
  /** The query rests until there is one. */
  id: Hex | undefined;
  /** In milliseconds. Without it the wait lasts for as long as the hook is mounted. */
  timeout?: number | undefined;
};

/** The wallet client's wait cannot be aborted, so it is made in stretches of this length. */
const stretch = 10_000;

/** Has `data` once the calls have succeeded or failed. It follows a speed-up, and an outcome until it is final. */
export function useWaitForCallsStatus({
  client,
  id,
  timeout,
}: UseWaitForCallsStatusParameters): UseQueryResult<CallsStatus> {
  const { account } = useMortiseState();
  const refresh = useRefresh();
  return usePublicQuery(
    ["callsStatus", id],
    async ({ config, signal, previous }) => {
      const wallet = toWalletClient(config, client);
      const wait = { id: id as Hex, timeout: timeout ?? stretch, pollingInterval: getStatusInterval(config) };
      for (;;) {
        try {
          const status = await wallet.waitForCallsStatus(wait);
          if (status.statusCode !== (previous as CallsStatus | undefined)?.statusCode) void refresh();
          return status;
        } catch (error) {
          const isStretchOver = error instanceof CallsError && error.code === "CALLS_TIMEOUT" && timeout === undefined;
          if (!isStretchOver || signal.aborted) throw error;
        }
      }
    },
    {
      enabled: id !== undefined && (account !== undefined || isWalletClient(client)),
      ...readOnce,
      mayChange: ({ final }) => !final,
    },
  );
}
