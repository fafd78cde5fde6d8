import type { Hex } from "viem";
import { CallsError } from "../../sdk/wallet/errors.js";
import type { PreparedCalls, SentCalls, SignedCalls } from "../../sdk/wallet/types.js";
import { useConfig } from "../core/useConfig.js";
import { type MutationArgs, useMortiseMutation } from "../core/useMortiseMutation.js";
import { type ClientArg, readClient, toWalletClient, withClientPolicy } from "./clients.js";
import { type CallsParameters, inTurn, sendCalls, track, withPlan } from "./send.js";

/** `ids` holds the one `id`. */
export type SendCallsResult = SentCalls & { ids: [Hex] };

const toResult = (sent: SentCalls): SendCallsResult => ({ ...sent, ids: [sent.id] });

/** Prepares, signs and sends. It succeeds once the server has the calls: `useWaitForCallsStatus` tells the outcome. */
export function useSendCalls(args: ClientArg & MutationArgs<SendCallsResult, CallsParameters> = {}) {
  const config = useConfig();
  const { mutate, mutateAsync, data, isPending, error, reset } = useMortiseMutation(
    "sendCalls",
    async (parameters: CallsParameters) => {
      const client = readClient(config, args);
      return toResult(await sendCalls(config, toWalletClient(config, client), withClientPolicy(client, parameters)));
    },
    args,
  );
  return {
    sendCalls: mutate,
    sendCallsAsync: mutateAsync,
    sendCallsResult: data,
    isSendingCalls: isPending,
    error,
    reset,
  };
}

/** Prepares calls, so that their `feePayment` can be shown before they are signed. */
export function usePrepareCalls(args: ClientArg & MutationArgs<PreparedCalls, CallsParameters> = {}) {
  const config = useConfig();
  const { mutate, mutateAsync, data, isPending, error, reset } = useMortiseMutation(
    "prepareCalls",
    async (input: CallsParameters) => {
      const client = readClient(config, args);
      const wallet = toWalletClient(config, client);
      return withPlan(config, wallet, withClientPolicy(client, input), async ({ parameters, retried }) => {
        if (retried) throw new CallsError("CALLS_PENDING", retried.id);
        return wallet.prepareCalls(parameters);
      });
    },
    args,
  );
  return {
    prepareCalls: mutate,
    prepareCallsAsync: mutateAsync,
    preparedCalls: data,
    isPreparingCalls: isPending,
    error,
    reset,
  };
}

/** Signs and sends what `usePrepareCalls` gave. It also takes the `signed` of a `SendUnconfirmedError`. */
export function useSendPreparedCalls(
  args: ClientArg & MutationArgs<SendCallsResult, PreparedCalls | SignedCalls> = {},
) {
  const config = useConfig();
  const { mutate, mutateAsync, data, isPending, error, reset } = useMortiseMutation(
    "sendPreparedCalls",
    async (calls: PreparedCalls | SignedCalls) => {
      const wallet = toWalletClient(config, readClient(config, args));
      return inTurn(config, async () => {
        const signed = "signature" in calls ? calls : await wallet.signPreparedCalls(calls);
        return toResult(await track(config, wallet.sendPreparedCalls(signed)));
      });
    },
    args,
  );
  return {
    sendPreparedCalls: mutate,
    sendPreparedCallsAsync: mutateAsync,
    sendPreparedCallsResult: data,
    isSendingPreparedCalls: isPending,
    error,
    reset,
  };
}
