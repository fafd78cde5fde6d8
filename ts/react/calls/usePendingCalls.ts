import { useCallback, useEffect, useMemo } from "react";
import type { SentCalls } from "../../sdk/wallet/types.js";
import { useRefresh } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";
import { useRawStored } from "../core/useStored.js";
import { forget, isWaiting, type PendingCalls, reconcile, toLedger, toLedgerKey } from "./ledger.js";
import { getStatusInterval, inTurn, replace } from "./send.js";

function useLedger(): PendingCalls[] {
  const stored = useRawStored(toLedgerKey(useMortiseState().account));
  return useMemo(() => toLedger(stored), [stored]);
}

/** The open account's calls from this device, newest first. Successes leave the list; the rest stay until dismissed. */
export function usePendingCalls() {
  const config = useConfig();
  const send = (action: "speedUp" | "cancel") => async (sent: SentCalls) => {
    const wallet = config.getWalletClient();
    return inTurn(config, () => replace(config, wallet, action, sent));
  };
  return {
    pending: useLedger(),
    speedUp: useMortiseMutation("speedUp", send("speedUp")),
    cancel: useMortiseMutation("cancel", send("cancel")),
    dismiss: useCallback((sent: SentCalls) => forget(config.store, sent), [config]),
  };
}

/** Run once, by the provider: keeps the list true, and has everything read anew when calls land. */
export function useFollowPendingCalls(): void {
  const config = useConfig();
  const refresh = useRefresh();
  const { account } = useMortiseState();
  const entries = useLedger();
  const isOpen = entries.some(({ status }) => !status?.final);
  const interval = entries.some(isWaiting) ? getStatusInterval(config) : config.pollingInterval;

  useEffect(() => {
    if (!account || !isOpen) return;
    let isStopped = false;
    let timer: ReturnType<typeof setTimeout>;
    const look = async () => {
      try {
        if (await reconcile(config, config.getWalletClient(account), account)) void refresh();
      } catch {
        // The calls stay listed as they were, and the next look may get through.
      }
      if (!isStopped) timer = setTimeout(look, interval);
    };
    timer = setTimeout(look);
    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  }, [config, refresh, account, isOpen, interval]);
}
