import { type Address, numberToHex } from "viem";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError, MortiseError } from "../errors/base.js";
import type { SignedStrategy } from "../strategies/signStrategy.js";
import type { KeeperJob, KeeperJobKind } from "./job.js";

export type CreateKeeperClientParameters = {
  /** The server's URL, without `/v2`. */
  url: string;
  apiKey: string;
  /** Needed if the server has several chains. */
  chainId?: number | undefined;
  /** In milliseconds. Defaults to 30,000. */
  timeout?: number | undefined;
};

const codes: Record<number, string> = {
  400: "INVALID_ARGUMENT",
  401: "UNAUTHORIZED",
  403: "REFUSED",
  404: "NOT_FOUND",
  409: "REFUSED",
  422: "REFUSED",
  429: "LIMIT_REACHED",
};

export class KeeperError extends MortiseError {
  override name = "KeeperError";
}

export type KeeperClient = ReturnType<typeof createKeeperClient>;

/** The routes of a Mortise server's keeper. A refusal is a `KeeperError`. */
export function createKeeperClient({ url, apiKey, chainId, timeout = 30_000 }: CreateKeeperClientParameters) {
  const [base, key] = [String(url).trim().replace(/\/+$/, ""), String(apiKey ?? "").trim()];
  if (!/^https?:\/\/[^/]/i.test(base) || /\/v2(\/|$)/.test(base)) {
    throw new InvalidArgumentError("url", "must be the server's http or https URL, without /v2 or the API key.");
  }
  if (!/^[!-~]+$/.test(key)) throw new InvalidArgumentError("apiKey", "must be an API key, with no white space in it.");

  async function ask<result>(path: string, body?: object): Promise<result> {
    const response = await fetch(`${base}/keeper/${path}`, {
      headers: { authorization: `Bearer ${key}`, "content-type": "application/json" },
      signal: AbortSignal.timeout(timeout),
      ...(body && { method: "POST", body: JSON.stringify(body) }),
    }).catch((cause: Error) => {
      throw new KeeperError("The keeper did not answer.", { code: "UNREACHABLE", cause });
    });
    const reply = (await response.json().catch(() => undefined)) as { error?: string } | undefined;
    if (response.ok && reply) return reply as result;
    const message = reply?.error ?? `The keeper gave no usable answer (HTTP ${response.status}).`;
    throw new KeeperError(message, { code: codes[response.status] ?? "UNREACHABLE" });
  }

  return {
    /** Hands over the result of `signStrategy`. Only cancelling it on chain takes it back. */
    registerStrategy: (signed: SignedStrategy) => ask<KeeperJob>("strategies", signed),

    /** Only needed for a payment request or a plan that is older than the keeper's first block. */
    async watch({ kind, account, id }: { kind: "payment" | "dca"; account: Address; id: bigint }) {
      assertUint("id", id, 256);
      return ask<KeeperJob>("jobs", { chainId, kind, account, reference: numberToHex(id) });
    },

    getJob: ({ id }: { id: string }) => ask<KeeperJob>(`jobs/${encodeURIComponent(id)}`),

    /** All of the account's jobs, with those that ended in the last 30 days. */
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
