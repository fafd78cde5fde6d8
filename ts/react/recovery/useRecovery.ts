import type { UseMutationResult, UseQueryResult } from "@tanstack/react-query";
import type { Address } from "viem";
import { ownsAccount } from "../account/ownership.js";
import { sendAndConfirm } from "../calls/send.js";
import { NotSignedInError } from "../config/errors.js";
import type { MortiseState } from "../config/state.js";
import { useChainQuery, useRefresh } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";
import { useRawStored } from "../core/useStored.js";
import {
  askGuardians,
  getNextCall,
  isAttempt,
  type RecoveryAttempt,
  type RecoveryProgress,
  readProgress,
  toAttemptKey,
} from "./attempt.js";
import type { GuardianKind } from "./guardians.js";
import { type NewKey, toNewKey } from "./newKey.js";

type GroupArgs = { kind: GuardianKind };

export type UseRecoveryResult = {
  progress: UseQueryResult<RecoveryProgress>;
  /** Mails the email guardians, or makes the request that wallet guardians get as a link. */
  ask: UseMutationResult<void, Error, GroupArgs>;
  /** Starts the delay of an "approved" request, or completes a "ready" one. */
  advance: UseMutationResult<void, Error, GroupArgs>;
  /** Stops following the recovery on this device. It cancels nothing. */
  forget: () => void;
};

function requireNewKey({ owner }: MortiseState): NewKey {
  if (!owner) throw new NotSignedInError();
  return toNewKey(owner);
}

/** The recovery that whoever is signed in has asked for on this device. */
export function useRecoveryAttempt(): RecoveryAttempt | undefined {
  const { owner } = useMortiseState();
  const stored = useRawStored(owner ? toAttemptKey(toNewKey(owner)) : "");
  return isAttempt(stored) ? stored : undefined;
}

/** Recovers `account` to the key of whoever is signed in. */
export function useRecovery({ account }: { account: Address }): UseRecoveryResult {
  const config = useConfig();
  const refresh = useRefresh();
  const getChange = () => ({ account, newOwner: requireNewKey(config.getState()) });

  const progress = useChainQuery(["recovery", account], () => readProgress(config, getChange()));

  const ask = useMortiseMutation("askGuardians", async ({ kind }: GroupArgs) => {
    await askGuardians(config, getChange(), kind);
    await refresh();
  });

  const advance = useMortiseMutation("advanceRecovery", async ({ kind }: GroupArgs) => {
    try {
      const call = await getNextCall(config, getChange(), kind);
      // The lost account cannot send for this key yet, but the key's own account can.
      if (call) await sendAndConfirm(config, config.getWalletClient(config.getState().ownAddress), { calls: [call] });
    } catch (error) {
      // The relayer, or anyone else, may have been quicker.
      if (!(await ownsAccount(config, account))) throw error;
    }
    await refresh();
  });

  function forget(): void {
    config.store.set(toAttemptKey(getChange().newOwner), undefined);
    void refresh();
  }
  return { progress, ask, advance, forget };
}
