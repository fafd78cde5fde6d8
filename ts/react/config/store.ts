/** As much of `localStorage` as the hooks use. */
export type MortiseStorage = Pick<Storage, "getItem" | "setItem" | "removeItem">;

export type Store = ReturnType<typeof createStore>;

const bigintTag = "$bigint";

export function stringify(value: unknown): string {
  return JSON.stringify(value, (_, each) => (typeof each === "bigint" ? { [bigintTag]: String(each) } : each));
}

function parse(text: string | null): unknown {
  if (text === null) return undefined;
  try {
    return JSON.parse(text, (_, each) => (typeof each?.[bigintTag] === "string" ? BigInt(each[bigintTag]) : each));
  } catch {
    return undefined;
  }
}

/** JSON values that tabs share. What the browser refuses to store is kept in memory, and damaged text reads as missing. */
export function createStore(prefix: string, storage: MortiseStorage | undefined) {
  // Merely naming `localStorage` throws where it is blocked.
  const open = () => storage ?? window.localStorage;
  const unsaved = new Map<string, string | null>();
  const parsed = new Map<string, { text: string | null; value: unknown }>();
  const listeners = new Set<() => void>();

  function notify(): void {
    for (const listener of [...listeners]) listener();
  }

  function readText(key: string): string | null {
    if (unsaved.has(key)) return unsaved.get(key) ?? null;
    try {
      return open().getItem(prefix + key);
    } catch {
      return null;
    }
  }

  return {
    /** Gives the same object for as long as the stored text is the same. */
    get(key: string): unknown {
      const text = readText(key);
      if (parsed.get(key)?.text !== text) parsed.set(key, { text, value: parse(text) });
      return parsed.get(key)?.value;
    },

    /** `undefined` removes the key. */
    set(key: string, value: unknown): void {
      const text = value === undefined ? null : stringify(value);
      try {
        if (text === null) open().removeItem(prefix + key);
        else open().setItem(prefix + key, text);
        unsaved.delete(key);
      } catch {
        unsaved.set(key, text);
      }
      notify();
    },

    /** Reports this tab's changes and those of other tabs. */
    subscribe(listener: () => void): () => void {
      listeners.add(listener);
      globalThis.window?.addEventListener?.("storage", notify);
      return () => {
        listeners.delete(listener);
        if (listeners.size === 0) globalThis.window?.removeEventListener?.("storage", notify);
      };
    },
  };
}

/** The sound entries of a stored list. */
export function toList<entry>(stored: unknown, isSound: (entry: Partial<entry>) => boolean): entry[] {
  return Array.isArray(stored) ? stored.filter((entry) => typeof entry === "object" && entry && isSound(entry)) : [];
}
