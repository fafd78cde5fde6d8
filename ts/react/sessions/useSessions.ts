import type { Hash } from "viem";
import { type DescribeOptions, describePermissions } from "../../sdk/sessions/describePermissions.js";
import { type ListedSession, listSessions } from "../../sdk/sessions/listSessions.js";
import { toRevokeAllSessionsCall, toRevokeSessionCall } from "../../sdk/sessions/management.js";
import type { Session } from "../../sdk/sessions/session.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { readOnce, useChainQuery } from "../core/useChainQuery.js";
import { type HeldSession, useHeldSessions } from "./useHeldSessions.js";

export type AccountSession = ListedSession & Omit<HeldSession, "session"> & { hasEnded: boolean };

/** The sessions granted on this device, newest first and with what they have left, and then the others that were used. */
export function useSessions({ fromBlock }: { fromBlock?: bigint | undefined } = {}) {
  const [held] = useHeldSessions();
  const sessions = held.sessions.map(({ session }) => session);
  const key = ["sessions", sessions.map(({ id }) => id), held.forgotten, fromBlock];
  return useChainQuery(key, async ({ client, account }): Promise<AccountSession[]> => {
    const listed = await listSessions(client, { address: account, sessions, fromBlock });
    return listed
      .filter(({ id }) => !held.forgotten.includes(id))
      .map((each) => {
        const { name, redirectUrl } = held.sessions.find(({ session }) => session.id === each.id) ?? {};
        return { ...each, name, redirectUrl, hasEnded: each.status === "expired" || each.status === "revoked" };
      });
  });
}

/** A session's permissions and warnings, in the words of its consent screen. */
export function useSessionDescription(session: Session, options: DescribeOptions = {}) {
  return useChainQuery(
    ["sessionDescription", session.id, options],
    ({ client }) => describePermissions(client, session, options),
    readOnce,
  );
}

/** Ends one session, used or not. */
export function useRevokeSession() {
  return useCallsMutation((session: { id: Hash }) => [toRevokeSessionCall(session)]);
}

/** Ends every session, also those that were granted elsewhere and are not listed. */
export function useRevokeAllSessions() {
  return useCallsMutation(() => [toRevokeAllSessionsCall()]);
}

/** Gives a function that drops sessions from this device's list. It keeps any that has not ended. */
export function useForgetSessions(): (sessions: readonly AccountSession[]) => void {
  const [, setHeld] = useHeldSessions();
  return (sessions) => {
    const ids = sessions.filter(({ hasEnded }) => hasEnded).map(({ id }) => id);
    setHeld((held) => ({
      sessions: held.sessions.filter(({ session }) => !ids.includes(session.id)),
      forgotten: [...held.forgotten, ...ids],
    }));
  };
}
