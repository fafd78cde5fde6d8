import type { EIP1193EventMap } from "viem";

type Name = keyof EIP1193EventMap;
type Listener = (payload: never) => void;

/** As much of Node's `EventEmitter` as EIP-1193 asks for. */
export function createEvents() {
  const listeners = new Map<Name, Listener[]>();
  return {
    add(name: Name, listener: Listener): void {
      listeners.set(name, [...(listeners.get(name) ?? []), listener]);
    },
    remove(name: Name, listener: Listener): void {
      const all = listeners.get(name) ?? [];
      const last = all.lastIndexOf(listener);
      listeners.set(
        name,
        all.filter((_, index) => index !== last),
      );
    },
    emit<name extends Name>(name: name, payload: Parameters<EIP1193EventMap[name]>[0]): void {
      // Each in its own task, so that a listener that throws fails no request.
      for (const listener of listeners.get(name) ?? []) queueMicrotask(() => listener(payload as never));
    },
  };
}

export type Events = ReturnType<typeof createEvents>;
