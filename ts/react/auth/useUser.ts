import type { MortiseUser } from "../config/state.js";
import { readOnce, usePublicQuery } from "../core/useChainQuery.js";
import { useMortiseState } from "../core/useConfig.js";

export function useUser(): MortiseUser | null {
  return useMortiseState().user;
}

/** Which step of signing in to show. */
export function useSignerStatus() {
  const { status, email, multiFactors, error } = useMortiseState();
  return {
    status,
    isInitializing: status === "INITIALIZING",
    isAuthenticating: ["AUTHENTICATING", "AWAITING_EMAIL_AUTH", "AWAITING_MFA_AUTH"].includes(status),
    isConnected: status === "CONNECTED",
    isDisconnected: status === "DISCONNECTED",
    email,
    multiFactors,
    error,
  };
}

/** What the server offers. Passkeys need no server, and are not listed. */
export function useLoginMethods() {
  return usePublicQuery(["loginMethods"], ({ config }) => config.signer.getMethods(), readOnce);
}
