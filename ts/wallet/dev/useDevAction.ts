import { useState } from "react";
import { useRefresh } from "../../react/index.js";

/** Runs one action at a time, then reads the chain afresh. */
export function useDevAction() {
  const refresh = useRefresh();
  const [state, setState] = useState<{ running?: string; done?: string; error?: unknown }>({});

  async function run(name: string, action: () => Promise<unknown>) {
    if (state.running) return;
    setState({ running: name });
    try {
      await action();
      await refresh();
      setState({ done: name });
    } catch (error) {
      setState({ error });
    }
  }
  return { ...state, run };
}
