import { eq } from "drizzle-orm";
import { type Address, getAbiItem } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { getContracts } from "../../sdk/account/contracts.js";
import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import { maxBlocksPerQuery, maxQueriesPerRun, readLogRange } from "../chains/readLogRange.js";
import { entryPointVersions } from "../operations/userOperation.js";
import type { Policies } from "../policies/Policies.js";
import { settlementCursors, watchedPaymasters } from "./tables.js";

type Cursor = typeof settlementCursors.$inferSelect;

/** Both EntryPoints emit it alike, for an operation that reverted too. */
const event = getAbiItem({ abi: entryPoint07Abi, name: "UserOperationEvent" });
const entryPoints = entryPointVersions.map((version) => getContracts(version).entryPoint.address);

/** Turns reservations into spending by the EntryPoints' logs, and releases those that can no longer land. */
export class Settlement {
  readonly #backend: Backend;
  readonly #policies: Policies;
  readonly #watched = new Set<string>();

  constructor(backend: Backend, policies: Policies) {
    this.#backend = backend;
    this.#policies = policies;
  }

  /** Must finish before a signature for this paymaster leaves the server. */
  async watch(chain: ServedChain, address: Address): Promise<void> {
    const key = `${chain.id}:${address}`;
    if (this.#watched.has(key)) return;
    const { db } = this.#backend;
    const { number, hash } = await getFinalBlock(chain);
    const cursor = { chainId: chain.id, blockNumber: Number(number), blockHash: hash };
    await db.insert(settlementCursors).values(cursor).onConflictDoNothing();
    await db.insert(watchedPaymasters).values({ chainId: chain.id, address }).onConflictDoNothing();
    this.#watched.add(key);
  }

  /** A chain that fails holds up no other. */
  async run(signal: AbortSignal): Promise<void> {
    const outcomes = await Promise.allSettled(this.#backend.chains.all.map((chain) => this.#follow(chain, signal)));
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
  }

  /** Settling twice changes nothing, so runs may overlap, be cut short, or move the cursor back. */
  async #follow(chain: ServedChain, signal: AbortSignal): Promise<void> {
    const { db } = this.#backend;
    const ofChain = eq(settlementCursors.chainId, chain.id);
    const [cursor] = await db.select().from(settlementCursors).where(ofChain);
    if (!cursor) return;
    const final = await getFinalBlock(chain);
    // Read after the block, so it has the paymaster of every operation up to there.
    const watched = await db.select().from(watchedPaymasters).where(eq(watchedPaymasters.chainId, chain.id));
    const paymaster = watched.map(({ address }) => address);
    if (paymaster.length === 0) return;

    const last = Number(final.number);
    let done = final.hash === cursor.blockHash ? last : await this.#resumeAfter(chain, cursor, last);
    let span = maxBlocksPerQuery;
    for (let queries = 0; done < last; queries++) {
      if (queries === maxQueriesPerRun || signal.aborted) return;
      const read = await readLogRange(Math.min(span, last - done), async (blocks) => {
        const end =
          done + blocks === last ? final : await chain.client.getBlock({ blockNumber: BigInt(done + blocks) });
        const range = { fromBlock: BigInt(done + 1), toBlock: end.number };
        const filter = { address: entryPoints, event, args: { paymaster }, strict: true, ...range } as const;
        return { end, logs: await chain.client.getLogs(filter) };
      });
      const { end, logs } = read;
      span = read.span;
      for (const { args } of logs) {
        await this.#policies.settle({ chain: String(chain.id), reference: args.userOpHash, cost: args.actualGasCost });
      }
      done += span;
      // A node that is still syncing must not send the job back through the chain's whole history.
      if (done < cursor.blockNumber - maxBlocksPerQuery) continue;
      await db.update(settlementCursors).set({ blockNumber: done, blockHash: end.hash }).where(ofChain);
    }
    await this.#policies.expire({ chain: String(chain.id), before: Number(final.timestamp) });
  }

  /** The cursor's block is gone after a reorganisation deeper than `confirmations`, or a development chain's reset. */
  async #resumeAfter(chain: ServedChain, { blockNumber, blockHash }: Cursor, last: number): Promise<number> {
    const block = await chain.client.request({
      method: "eth_getBlockByNumber",
      params: [`0x${blockNumber.toString(16)}`, false],
    });
    if (block?.hash === blockHash) return blockNumber;
    this.#backend.logger.warn({ chainId: chain.id, blockNumber }, "the node lacks a block that was settled as final");
    return Math.max(Math.min(blockNumber, last) - maxBlocksPerQuery, 0);
  }
}

async function getFinalBlock({ client, confirmations }: ServedChain) {
  const latest = await client.getBlock();
  if (confirmations === 0) return latest;
  return client.getBlock({ blockNumber: BigInt(Math.max(Number(latest.number) - confirmations, 0)) });
}
