import type { UseQueryResult } from "@tanstack/react-query";
import type { Address } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { getRemainingAccess, type RemainingAccess } from "../../sdk/recovery/getRemainingAccess.js";
import { useChainQuery } from "../core/useChainQuery.js";

export type RemainingModule = {
  address: Address;
  /** Its key in `addresses`, if it is one of Mortise's own. */
  name: keyof typeof addresses | undefined;
  /** True of an executor, and false of a hook or a fallback. */
  canMoveFunds: boolean;
};

const names = Object.keys(addresses) as (keyof typeof addresses)[];

/** What can still act for the open account, to be shown after a recovery. The account must be deployed. */
export function useRemainingAccess(): UseQueryResult<RemainingAccess & { modules: RemainingModule[] }> {
  return useChainQuery(["remainingAccess"], async ({ client, account }) => {
    const access = await getRemainingAccess(client, { address: account });
    const modules = [...new Set([...access.executors, ...access.otherModules])].map((address) => ({
      address,
      name: names.find((name) => addresses[name] === address),
      canMoveFunds: access.executors.includes(address),
    }));
    return { ...access, modules };
  });
}
