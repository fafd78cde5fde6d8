import { useCallback, useState, useSyncExternalStore } from "react";
import { useConfig } from "./useConfig.js";

export type SetStored<value> = (next: value | ((current: value) => value)) => void;

/** What is stored under `key`, unchecked. A server has nothing. */
export function useRawStored(key: string): unknown {
  const { store } = useConfig();
  return useSyncExternalStore(
    store.subscribe,
    () => store.get(key),
    () => undefined,
  );
}

/**
 * Like `useState`, but kept on this device for this chain, and shared with other tabs. It outlasts a logout, so put the
 * account in the key of anything that is one user's.
 *
 * @param isValid Judges what was stored. By default it has to be of the same kind as `initial`.
 */
export function useStored<value>(
  key: string,
  initial: value,
  isValid: (stored: unknown) => boolean = (stored) => isSameKind(stored, initial),
): [value, SetStored<value>] {
  const { store } = useConfig();
  const name = `app:${key}`;
  // Callers write `[]` and arrow functions in place, which are new on every render.
  const [orInitial] = useState(
    () => (stored: unknown) => (stored !== undefined && isValid(stored) ? (stored as value) : initial),
  );
  const set = useCallback<SetStored<value>>(
    (next) => store.set(name, next instanceof Function ? next(orInitial(store.get(name))) : next),
    [store, name, orInitial],
  );
  return [orInitial(useRawStored(name)), set];
}

function isSameKind(stored: unknown, initial: unknown): boolean {
  if (initial === undefined || initial === null) return true;
  return stored !== null && typeof stored === typeof initial && Array.isArray(stored) === Array.isArray(initial);
}
