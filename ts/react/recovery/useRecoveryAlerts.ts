import { useMemo } from "react";
import type { Address } from "viem";
import type { RecoveryAlert } from "../../sdk/recovery/relayer/alerts.js";
import type { AlertAccount } from "../../sdk/recovery/relayer/client.js";
import { toList } from "../config/store.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";
import { useRawStored } from "../core/useStored.js";
import { toRecoveryRelayer } from "./relayers.js";

const keyOf = (account: Address | undefined) => `alerts:${account}`;

function toAlerts(stored: unknown): RecoveryAlert[] {
  return toList<RecoveryAlert>(stored, ({ id, target }) => typeof id === "string" && typeof target === "string");
}

/**
 * The open account's alerts. The server lists them only for a signature, which a passkey cannot give unasked, so
 * `alerts` is what this device last heard, and `listAlerts` asks again.
 */
export function useRecoveryAlerts() {
  const config = useConfig();
  const stored = useRawStored(keyOf(useMortiseState().account));
  const alerts = useMemo(() => toAlerts(stored), [stored]);
  const relayer = toRecoveryRelayer(config);

  function update(account: Address, id: string, alert?: RecoveryAlert): void {
    const others = toAlerts(config.store.get(keyOf(account))).filter((each) => each.id !== id);
    config.store.set(keyOf(account), alert ? [...others, alert] : others);
  }

  const addEmailAlert = useMortiseMutation("addEmailAlert", async ({ email }: { email: string }) => {
    const account: AlertAccount = await config.getSmartAccount();
    const alert = await relayer.addEmailAlert({ account, email });
    update(account.address, alert.id, alert);
    return alert;
  });

  const confirmAlert = useMortiseMutation("confirmAlert", async ({ id, code }: { id: string; code: string }) => {
    const { account } = config.getWalletClient();
    const alert = await relayer.confirmAlert({ id, code: code.replace(/\s/g, "") });
    update(account, id, alert);
    return alert;
  });

  const removeAlert = useMortiseMutation("removeAlert", async ({ id }: { id: string }) => {
    const account: AlertAccount = await config.getSmartAccount();
    await relayer.removeAlert({ account, id }).catch((error: { code?: string }) => {
      // Another device removed it, or it was never confirmed and has lapsed.
      if (error.code !== "NOT_FOUND") throw error;
    });
    update(account.address, id);
  });

  const listAlerts = useMortiseMutation("listAlerts", async () => {
    const account: AlertAccount = await config.getSmartAccount();
    const listed = await relayer.listAlerts({ account });
    config.store.set(keyOf(account.address), listed);
    return listed;
  });

  return { alerts, addEmailAlert, confirmAlert, removeAlert, listAlerts };
}
