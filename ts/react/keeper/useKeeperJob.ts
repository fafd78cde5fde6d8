import type { Address } from "viem";
import { createKeeperClient } from "../../sdk/keeper/createKeeperClient.js";
import { useChainQuery } from "../core/useChainQuery.js";

export type UseKeeperJobParameters = {
  kind: "payment" | "dca";
  /** The account that pays or swaps. */
  account: Address;
  id: bigint;
};

/** What the server's keeper last saw of a request or a plan, or null if it knows none. It fails if the keeper is off. */
export function useKeeperJob({ kind, account, id }: UseKeeperJobParameters) {
  return useChainQuery(["keeperJob", kind, account, id], async ({ config }) => {
    const { url, apiKey, chain } = config;
    const jobs = await createKeeperClient({ url, apiKey, chainId: chain.id }).listJobs({ account, kind });
    return jobs.find(({ reference }) => BigInt(reference) === id) ?? null;
  });
}
