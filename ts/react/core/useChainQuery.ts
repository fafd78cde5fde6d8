import { type UseQueryResult, useQuery, useQueryClient } from "@tanstack/react-query";
import { useCallback } from "react";
import type { Address } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { stringify } from "../config/store.js";
import { toRootKey, toUserKey } from "./keys.js";
import { useConfig, useMortiseState } from "./useConfig.js";

export type ChainContext = { client: MortiseConfig["publicClient"]; account: Address; config: MortiseConfig };
export type PublicContext = Omit<ChainContext, "account"> & { account: Address | undefined };

/** `previous` is what this query last gave. */
type Read<context, data> = (context: context & { signal: AbortSignal; previous: unknown }) => Promise<data>;

export type ChainQueryOptions<data = unknown, selected = data> = {
  enabled?: boolean | undefined;
  /** In milliseconds, or `false` to read once. Defaults to the config's `pollingInterval`. */
  refetchInterval?: number | false | undefined;
  /** How long a result needs no refetch. `Infinity` is for what cannot change. */
  staleTime?: number | undefined;
  /** Whether a result can still change. If so it is polled, even though `refetchInterval` is `false`. */
  mayChange?: ((data: data) => boolean) | undefined;
  select?: ((data: data) => selected) | undefined;
};

/** For what cannot change. */
export const readOnce = { refetchInterval: false, staleTime: Number.POSITIVE_INFINITY } as const;

/** Reads something for the open account: polled, refetched when calls land, and dropped at logout. */
export function useChainQuery<data, selected = data>(
  key: readonly unknown[],
  read: Read<ChainContext, data>,
  { enabled = true, ...options }: ChainQueryOptions<data, selected> = {},
): UseQueryResult<selected> {
  const { account } = useMortiseState();
  return usePublicQuery(key, (context) => read({ ...context, account: account as Address }), {
    ...options,
    enabled: enabled && account !== undefined,
  });
}

/** Like `useChainQuery`, but it also runs while nobody is signed in. */
export function usePublicQuery<data, selected = data>(
  key: readonly unknown[],
  read: Read<PublicContext, data>,
  { enabled = true, refetchInterval, staleTime = 0, mayChange, select }: ChainQueryOptions<data, selected> = {},
): UseQueryResult<selected> {
  const config = useConfig();
  const queryClient = useQueryClient();
  const { status, user, account } = useMortiseState();
  // As text, since TanStack Query cannot hash a bigint.
  const queryKey = [...toUserKey(config, user), account ?? null, stringify(key)];
  return useQuery({
    queryKey,
    queryFn: ({ signal }) =>
      read({ client: config.publicClient, account, config, signal, previous: queryClient.getQueryData(queryKey) }),
    enabled: enabled && status !== "INITIALIZING",
    refetchInterval: ({ state: { data, error } }) => {
      // What is read once is still read again after an outage.
      const isOpen = mayPass(error) || (data !== undefined && mayChange?.(data));
      return (refetchInterval === false && isOpen ? undefined : refetchInterval) ?? config.pollingInterval;
    },
    staleTime,
    select,
    // An app's default of keeping the previous data would show it to the next user.
    placeholderData: undefined,
    // The server may be on this machine, whatever the browser thinks of the network.
    networkMode: "always",
    retry: (failures, error) => failures < 1 && mayPass(error),
  });
}

/** Whether asking again could succeed. Our own errors, but for these, are verdicts. */
function mayPass(error: Error | null): boolean {
  return error instanceof MortiseError ? ["UNREACHABLE", "RATE_LIMITED"].includes(error.code) : error !== null;
}

/** Gives a function that reads everything anew, such as after a change that the hooks did not make. */
export function useRefresh(): () => Promise<void> {
  const config = useConfig();
  const queryClient = useQueryClient();
  return useCallback(
    () =>
      queryClient.invalidateQueries({
        queryKey: toRootKey(config),
        predicate: ({ options }) => (options as ChainQueryOptions).staleTime !== Number.POSITIVE_INFINITY,
      }),
    [config, queryClient],
  );
}
