import { useMemo } from "react";
import type { AddMfaParameters, MfaProof, RemoveMfaParameters, VerifyMfaParameters } from "../../sdk/login/index.js";
import { useChainQuery, useRefresh } from "../core/useChainQuery.js";
import { useConfig, useMortiseState } from "../core/useConfig.js";
import { useMortiseMutation } from "../core/useMortiseMutation.js";

// biome-ignore lint/suspicious/noConfusingVoidType: `void` is what lets `mutate()` take no argument.
export type CodeArgs = MfaProof | void;

/** Manages a login's authenticator apps. A passkey has none, so `isReady` is false for it. */
export function useMFA() {
  const { signer } = useConfig();
  const { user } = useMortiseState();
  const refresh = useRefresh();
  const thenRefresh = { onSuccess: () => void refresh() };
  const getMFAFactors = useMortiseMutation("getMFAFactors", () => signer.getMfaFactors());
  return {
    isReady: user?.type === "login",
    addMFA: useMortiseMutation("addMFA", (args: AddMfaParameters) => signer.addMfa(args)),
    verifyMFA: useMortiseMutation("verifyMFA", (args: VerifyMfaParameters) => signer.verifyMfa(args), thenRefresh),
    removeMFA: useMortiseMutation("removeMFA", (args: RemoveMfaParameters) => signer.removeMfa(args), thenRefresh),
    createBackupCodes: useMortiseMutation(
      "createBackupCodes",
      (args: CodeArgs) => signer.createBackupCodes(args ?? {}),
      thenRefresh,
    ),
    getMFAFactors: useSameObject(getMFAFactors, user),
  };
}

/** Apps call `getMFAFactors.mutate` in an effect that depends on it, which would loop if each render gave a new object. */
function useSameObject<fields extends object>(fields: fields, until: unknown): fields {
  // A new object for a new user reruns such an effect.
  const same = useMemo(() => ({}), [until]);
  return Object.assign(same, fields);
}

/** The login's `multiFactors` and `backupCodesLeft`, kept up to date with what `useMFA` changes. */
export function useMfaFactors() {
  const { user } = useMortiseState();
  return useChainQuery(["mfaFactors"], ({ config }) => config.signer.getMfaFactors(), {
    enabled: user?.type === "login",
    refetchInterval: false,
  });
}
