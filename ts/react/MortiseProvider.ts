import { QueryClient, QueryClientContext, QueryClientProvider, useQueryClient } from "@tanstack/react-query";
import { createElement, type ReactElement, type ReactNode, useContext, useEffect, useState } from "react";
import { useFollowPendingCalls } from "./calls/usePendingCalls.js";
import type { MortiseConfig } from "./config/createConfig.js";
import { toUserKey } from "./core/keys.js";
import { ConfigContext, useConfig } from "./core/useConfig.js";

export type MortiseProviderProps = {
  config: MortiseConfig;
  /** Defaults to that of a `QueryClientProvider` above, or else to a new one for each tree. */
  queryClient?: QueryClient | undefined;
  children?: ReactNode;
};

export function MortiseProvider({ config, queryClient, children }: MortiseProviderProps): ReactElement {
  const outer = useContext(QueryClientContext);
  // Not at the top of the module, where a server's requests would share it.
  const [own] = useState(() => new QueryClient());
  return createElement(
    QueryClientProvider,
    { client: queryClient ?? outer ?? own },
    createElement(ConfigContext.Provider, { value: config }, createElement(Upkeep), children),
  );
}

function Upkeep(): null {
  useDropDepartedUser();
  useFollowPendingCalls();
  return null;
}

function useDropDepartedUser(): void {
  const config = useConfig();
  const queryClient = useQueryClient();
  useEffect(() => {
    let { user } = config.getState();
    return config.subscribe(() => {
      const departed = user;
      user = config.getState().user;
      if (!departed || departed.userId === user?.userId) return;
      queryClient.removeQueries({ queryKey: toUserKey(config, departed) });
    });
  }, [config, queryClient]);
}
