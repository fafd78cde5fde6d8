import { createContext, useContext, useSyncExternalStore } from "react";
import type { MortiseConfig } from "../config/createConfig.js";
import { initialState, type MortiseState } from "../config/state.js";

export const ConfigContext = createContext<MortiseConfig | undefined>(undefined);

export function useConfig(): MortiseConfig {
  const config = useContext(ConfigContext);
  if (!config) throw new Error("Mortise's hooks need a <MortiseProvider config={…}> above them.");
  return config;
}

/** A server, and the browser's first render over its HTML, always see the initial state. */
export function useMortiseState(): MortiseState {
  const config = useConfig();
  return useSyncExternalStore(config.subscribe, config.getState, () => initialState);
}
