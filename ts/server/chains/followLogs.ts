import { and, eq } from "drizzle-orm";
import { type AbiEvent, type Address, type GetLogsReturnType, type Hex, numberToHex } from "viem";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import type { ServedChain } from "./connectChain.js";
import { maxBlocksPerQuery, maxQueriesPerRun, readLogRange } from "./readLogRange.js";
import { logCursors } from "./tables.js";

export type FollowedLogs<Events extends readonly AbiEvent[]> = GetLogsReturnType<
  undefined,
  Events,
  true,
  bigint,
  bigint
>;

export interface BlockMoment {
  number: number;
  timestamp: number;
}

export interface Follower<Events extends readonly AbiEvent[]> {
  /** Names the cursor, among all on this chain. */
  follower: string;
  address: Address | Address[];
  events: Events;
  /** Where a new cursor starts. Defaults to `MORTISE_FIRST_BLOCK_<id>`, or else the head. */
  fromBlock?: number | undefined;
  signal?: AbortSignal;
  /**
   * Gets one or more logs, oldest first, in the transaction that moves the cursor: use only `tx`, and ask no upstream.
   * A log can come again, and its block can be undone. So note what to look at, and read the chain's state afterwards.
   */
  handle(logs: FollowedLogs<Events>, tx: Database, upTo: BlockMoment): Promise<void>;
  /** Blocks from `fromBlock` on may have been undone, and their logs are about to be read again. */
  rewind?(fromBlock: number, tx: Database): Promise<void>;
}

/** The last block that was handled. Before the first block there is no hash to check. */
type Position = { blockNumber: number; blockHash: Hex };
const noHash = "0x";

/**
 * Hands over the logs from the cursor up to the head, or as many as a bounded run reaches. Call it from a job. Of two
 * runs that overlap, only one handles each range. Returns the head if this run saw the cursor there.
 */
export async function followLogs<const Events extends readonly AbiEvent[]>(
  { db, logger }: Pick<Backend, "db" | "logger">,
  chain: ServedChain,
  options: Follower<Events>,
): Promise<BlockMoment | undefined> {
  const { follower, address, events, fromBlock = chain.firstBlock, signal } = options;
  const ofFollower = and(eq(logCursors.chainId, chain.id), eq(logCursors.follower, follower));
  const head = await chain.client.getBlock();
  const last = Number(head.number);

  const [stored] = await db.select().from(logCursors).where(ofFollower);
  let cursor: Position = stored ?? { blockNumber: (fromBlock ?? last) - 1, blockHash: noHash };
  if (!stored) {
    await db
      .insert(logCursors)
      .values({ chainId: chain.id, follower, ...cursor })
      .onConflictDoNothing();
  }

  /** False if another run has moved the cursor. */
  const move = (to: Position, work: (tx: Database) => Promise<void> | undefined) =>
    db.transaction(async (tx) => {
      const unmoved = and(eq(logCursors.blockNumber, cursor.blockNumber), eq(logCursors.blockHash, cursor.blockHash));
      const moved = await tx.update(logCursors).set(to).where(and(ofFollower, unmoved)).returning();
      if (moved.length === 0) return false;
      await work(tx);
      cursor = to;
      return true;
    });

  const rewind = () => {
    const depth = Math.max(chain.confirmations, maxBlocksPerQuery);
    const floor = fromBlock !== undefined && fromBlock <= last ? fromBlock : 0;
    const first = Math.max(Math.min(cursor.blockNumber, last) - depth, floor);
    logger.info({ chainId: chain.id, follower, first }, "a handled block is gone, so logs are read again");
    return move({ blockNumber: first - 1, blockHash: noHash }, (tx) => options.rewind?.(first, tx));
  };

  if (cursor.blockHash === head.hash) return toMoment(head);
  if (cursor.blockNumber >= last) {
    // A node that lags or is syncing will catch up, and so will a shorter fork. A development chain was reset.
    const willCatchUp = cursor.blockNumber > last && chain.confirmations > 0;
    if (willCatchUp || (await isOnChain(chain, cursor)) || !(await rewind())) return;
  }

  let span = maxBlocksPerQuery;
  for (let queries = 0; cursor.blockNumber < last && queries < maxQueriesPerRun && !signal?.aborted; queries++) {
    const done = cursor.blockNumber;
    const range = await readLogRange(Math.min(span, last - done), async (blocks) => {
      const end = done + blocks === last ? head : await chain.client.getBlock({ blockNumber: BigInt(done + blocks) });
      const filter = { address, events, strict: true, fromBlock: BigInt(done + 1), toBlock: end.number } as const;
      return { end, logs: (await chain.client.getLogs(filter as never)) as unknown as FollowedLogs<Events> };
    });
    // Asked after the range's end was read: if the fork changes later than that, the end's hash shows it next time.
    if (!(await isOnChain(chain, cursor))) {
      if (await rewind()) continue;
      return;
    }
    const { end, logs } = range;
    const to = { blockNumber: Number(end.number), blockHash: end.hash };
    if (!(await move(to, (tx) => (logs.length > 0 ? options.handle(logs, tx, toMoment(end)) : undefined)))) return;
    if (range.span < Math.min(span, last - done)) span = range.span;
  }
  return cursor.blockHash === head.hash ? toMoment(head) : undefined;
}

function toMoment(block: { number: bigint; timestamp: bigint }): BlockMoment {
  return { number: Number(block.number), timestamp: Number(block.timestamp) };
}

async function isOnChain({ client }: ServedChain, { blockNumber, blockHash }: Position): Promise<boolean> {
  if (blockHash === noHash) return true;
  const block = await client.request({ method: "eth_getBlockByNumber", params: [numberToHex(blockNumber), false] });
  return block?.hash === blockHash;
}
