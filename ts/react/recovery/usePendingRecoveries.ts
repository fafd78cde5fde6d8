import type { UseQueryResult } from "@tanstack/react-query";
import { MortiseError } from "../../sdk/errors/base.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { useChainQuery } from "../core/useChainQuery.js";
import { getCancelRecoveryCalls, type PendingRecoveries, readPendingRecoveries } from "./pendingRecoveries.js";
import { toEmailRelayer } from "./relayers.js";

/** Every recovery of the open account that a guardian has approved, whoever asked for it. */
export function usePendingRecoveries(): UseQueryResult<PendingRecoveries> {
  return useChainQuery(["pendingRecoveries"], ({ client, account, config }) =>
    readPendingRecoveries(client, { account, relayer: toEmailRelayer(config) }),
  );
}

/** Ends them all, in one operation. */
export function useCancelRecovery() {
  return useCallsMutation(async (_, { client, account }) => {
    const calls = await getCancelRecoveryCalls(client, account);
    if (calls.length > 0) return calls;
    throw new MortiseError("The account has no guardians, and so nothing to cancel.", { code: "RECOVERY_NOT_SET_UP" });
  });
}
