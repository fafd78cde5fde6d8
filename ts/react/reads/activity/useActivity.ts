import type { UseQueryResult } from "@tanstack/react-query";
import type { Hash } from "viem";
import { assertCount } from "../../../sdk/errors/assertions.js";
import { useChainQuery } from "../../core/useChainQuery.js";
import { type TokensArg, toTokenAddress } from "../tokens.js";
import { findCoinTransfers } from "./coin.js";
import { readOperations, readTransfers, type Scope } from "./logs.js";
import { describeLogs } from "./operations.js";
import type { ActivityItem } from "./types.js";

export type UseActivityParameters = TokensArg & {
  /** How far back to look. Defaults to 10,000. */
  blocks?: number | undefined;
};

/** The history up to one block. */
type Scan = { items: ActivityItem[]; number: bigint; hash: Hash; balance: bigint };

const maxEntries = 100;

const selectItems = ({ items }: Scan) => items;

/** What the open account has sent, received and done, newest first, as far as a node without an index can tell. */
export function useActivity({
  tokens = [],
  blocks = 10_000,
}: UseActivityParameters = {}): UseQueryResult<ActivityItem[]> {
  return useChainQuery(
    ["activity", tokens, blocks],
    async ({ client, account, previous }) => {
      assertCount("blocks", blocks, 31);
      return scan(
        { client, account, tokens: tokens.map(toTokenAddress) },
        BigInt(blocks),
        previous as Scan | undefined,
      );
    },
    { select: selectItems },
  );
}

/** Reads only the blocks since `previous`, unless a reorganisation has undone that. */
async function scan(scope: Scope, blocks: bigint, previous: Scan | undefined): Promise<Scan> {
  const { client, account } = scope;
  const { number, hash } = await client.getBlock();
  if (previous?.hash === hash) return previous;
  const isRecent = previous && previous.number < number && number - previous.number < blocks;
  const isSound = isRecent && (await client.getBlock({ blockNumber: previous.number })).hash === previous.hash;
  const base = isSound ? previous : undefined;
  const after = base?.number ?? (number > blocks ? number - blocks : 0n);

  const balance = await client.getBalance({ address: account, blockNumber: number });
  const items =
    after < number ? await readItems(scope, after, number, { opening: base?.balance, closing: balance }) : [];
  return { items: [...items, ...(base?.items ?? [])], number, hash, balance };
}

async function readItems(
  scope: Scope,
  after: bigint,
  toBlock: bigint,
  balances: { opening: bigint | undefined; closing: bigint },
): Promise<ActivityItem[]> {
  const whole = { fromBlock: after + 1n, toBlock };
  const logs = await Promise.all([readOperations(scope, whole), readTransfers(scope, whole)]);
  // Each entry costs requests, so a busy account's history starts later.
  const fromBlock =
    logs
      .flat()
      .map(({ blockNumber }) => blockNumber)
      .sort((a, b) => Number(b - a))[maxEntries - 1] ?? whole.fromBlock;
  const isKept = ({ blockNumber }: { blockNumber: bigint }) => blockNumber >= fromBlock;
  const operations = logs[0].filter(isKept);
  const findings = await describeLogs(scope, operations, logs[1].filter(isKept));
  const coin = await findCoinTransfers(scope, { fromBlock, toBlock }, { ...balances, operations, findings });

  const all = [...findings, ...coin].sort((a, b) => Number(b.blockNumber - a.blockNumber) || b.position - a.position);
  const blocks = new Map<bigint, Promise<{ timestamp: bigint }>>();
  return Promise.all(
    all.map(async ({ position, ...item }) => {
      const block = blocks.get(item.blockNumber) ?? scope.client.getBlock({ blockNumber: item.blockNumber });
      blocks.set(item.blockNumber, block);
      return { ...item, time: Number((await block).timestamp) };
    }),
  );
}
