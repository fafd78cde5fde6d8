import { type Address, numberToHex } from "viem";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { MortiseError } from "../errors/base.js";
import { connectRest, type RestConnection } from "../rest/connectRest.js";
import type { SignedStrategy } from "../strategies/signStrategy.js";
import type { KeeperJob, KeeperJobKind } from "./job.js";

export type CreateKeeperClientParameters = RestConnection & {
  /** Needed if the server has several chains. */
  chainId?: number | undefined;
};

export class KeeperError extends MortiseError {
  override name = "KeeperError";
}

export type KeeperClient = ReturnType<typeof createKeeperClient>;

/** The routes of a Mortise server's keeper. A refusal is a `KeeperError`. */
export function createKeeperClient({ chainId, ...connection }: CreateKeeperClientParameters) {
  const codes = { 429: "LIMIT_REACHED" };
  const ask = connectRest(connection, { title: "The keeper", prefix: "/keeper/", Failure: KeeperError, codes });

  return {
    /** Hands over the result of `signStrategy`. Only cancelling it on chain takes it back. */
    registerStrategy: (signed: SignedStrategy) => ask<KeeperJob>("strategies", signed),

    /** Only needed for a payment request or a plan that is older than the keeper's first block. */
    async watch({ kind, account, id }: { kind: "payment" | "dca"; account: Address; id: bigint }) {
      assertUint("id", id, 256);
      return ask<KeeperJob>("jobs", { chainId, kind, account, reference: numberToHex(id) });
    },

    getJob: ({ id }: { id: string }) => ask<KeeperJob>(`jobs/${encodeURIComponent(id)}`),

    /** All of the account's jobs, with the ended ones that the keeper still has. */
    async listJobs({ account, kind }: { account: Address; kind?: KeeperJobKind | undefined }) {
      assertNonZeroAddress("account", account);
      const query = new URLSearchParams({ account, ...(kind && { kind }), ...(chainId && { chainId: `${chainId}` }) });
      const jobs: KeeperJob[] = [];
      for (;;) {
        const page = await ask<{ jobs: KeeperJob[]; next?: string }>(`jobs?${query}`);
        jobs.push(...page.jobs);
        if (!page.next) return jobs;
        query.set("after", page.next);
      }
    },
  };
}
