import { useMemo, useSyncExternalStore } from "react";

function subscribe(listener: () => void): () => void {
  window.addEventListener("hashchange", listener);
  return () => window.removeEventListener("hashchange", listener);
}

/** For `#/approve?a=1`, the path is `/approve`. */
export function useRoute(): { path: string; params: URLSearchParams } {
  const hash = useSyncExternalStore(subscribe, () => window.location.hash);
  return useMemo(() => {
    const [, path, query] = /^#?([^?]*)\??(.*)$/.exec(hash) ?? [];
    return { path: path || "/", params: new URLSearchParams(query) };
  }, [hash]);
}

/** Takes `/send` or `#/send`. */
export function navigate(to: string): void {
  window.location.hash = to;
}
