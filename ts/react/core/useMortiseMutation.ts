import { type UseMutationOptions, type UseMutationResult, useMutation } from "@tanstack/react-query";
import { toRootKey, toUserKey } from "./keys.js";
import { useConfig, useMortiseState } from "./useConfig.js";

/** TanStack Query's own options, such as `onSuccess` and `onError`. */
export type MutationArgs<data, variables = void> = Omit<
  UseMutationOptions<data, Error, variables>,
  "mutationFn" | "mutationKey"
>;

/** An app's defaults must not repeat a payment, hold it until the network is back, or keep an exported key cached. */
const safeDefaults = { retry: false, networkMode: "always", gcTime: 0 } as const;

/** A mutation whose result and error are gone when the user changes, since a new key resets it. */
export function useMortiseMutation<data, variables = void>(
  name: string,
  mutationFn: (variables: variables) => Promise<data>,
  args?: MutationArgs<data, variables>,
): UseMutationResult<data, Error, variables> {
  const mutationKey = [...toUserKey(useConfig(), useMortiseState().user), name];
  return useMutation({ ...safeDefaults, ...args, mutationKey, mutationFn });
}

/** For a mutation that itself signs someone in. It is reset only when they leave. */
export function useSignInMutation<data, variables = void>(
  name: string,
  mutationFn: (variables: variables) => Promise<data>,
  args?: MutationArgs<data, variables>,
): UseMutationResult<data, Error, variables> {
  const mutationKey = [...toRootKey(useConfig()), useMortiseState().signOuts, name];
  return useMutation({ ...safeDefaults, ...args, mutationKey, mutationFn });
}

/** For the logout, which no change of user may reset. */
export function useLastingMutation<data, variables = void>(
  mutationFn: (variables: variables) => Promise<data>,
  args?: MutationArgs<data, variables>,
): UseMutationResult<data, Error, variables> {
  return useMutation({ ...safeDefaults, ...args, mutationFn });
}
