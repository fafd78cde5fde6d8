import type { Hash } from "viem";
import type { Session } from "../../sdk/sessions/session.js";
import { useMortiseState } from "../core/useConfig.js";
import { useStored } from "../core/useStored.js";

/** A grant, with what its request said and the signature does not cover. */
export type HeldSession = { session: Session; name?: string | undefined; redirectUrl?: string | undefined };

/** `forgotten` keeps the ids of dropped sessions, which the chain's events would bring back as unknown ones. */
type Held = { sessions: HeldSession[]; forgotten: Hash[] };

const none: Held = { sessions: [], forgotten: [] };

/** The grants that the open account made on this device. The chain holds only a hash of each. */
export function useHeldSessions() {
  return useStored(`sessions:${useMortiseState().account}`, none, isHeld);
}

function isHeld(value: unknown): value is Held {
  const { sessions, forgotten } = (value ?? {}) as Partial<Held>;
  return Array.isArray(forgotten) && Array.isArray(sessions) && sessions.every((each) => each?.session?.id);
}
