import { and, eq, inArray, sql } from "drizzle-orm";
import type { Logger } from "pino";
import type { Database } from "../database/Database.js";
import type { Policies } from "../policies/Policies.js";
import { readNonce } from "./nonces.js";
import type { SolanaNode } from "./SolanaNode.js";
import { solanaTransactions as table } from "./tables.js";

type Row = typeof table.$inferSelect;

/** The most accounts that a node reads in one call. */
const batchSize = 100;
const batchesPerRun = 10;

export interface SettleOptions {
  db: Database;
  policies: Policies;
  node: SolanaNode;
  logger: Logger;
  signal: AbortSignal;
}

/** Charges each final transaction its real cost, and releases each that can no longer land. Returns how many are open. */
export async function settle(options: SettleOptions): Promise<number> {
  const { db, node, signal } = options;
  const onChain = eq(table.chain, node.chain);
  const open = await db
    .select()
    .from(table)
    .where(onChain)
    .orderBy(table.checkedAt)
    .limit(batchSize * batchesPerRun);

  for (let start = 0; start < open.length && !signal.aborted; start += batchSize) {
    const rows = open.slice(start, start + batchSize);
    const references = rows.map(({ reference }) => reference);
    // To the back of the queue, so that nonces that are never used hold up nothing.
    const unlocked = db
      .select({ reference: table.reference })
      .from(table)
      .where(and(onChain, inArray(table.reference, references)))
      .for("update", { skipLocked: true });
    await db
      .update(table)
      .set({ checkedAt: sql`now()` })
      .where(and(onChain, inArray(table.reference, unlocked)));
    await settleBatch(options, rows);
  }
  return db.$count(table, onChain);
}

async function settleBatch({ db, policies, node, logger, signal }: SettleOptions, rows: Row[]): Promise<void> {
  // In this order: a transaction that had lapsed by some slot, and is unknown at that slot or later, never landed.
  const { lapsed, slot } = await findLapsed(node, rows);
  const statuses = await node.getStatuses(rows.map(({ signature }) => signature));

  for (const [index, row] of rows.entries()) {
    if (signal.aborted) return;
    const { chain, reference, signature } = row;
    const status = statuses.value[index];
    if (status?.confirmationStatus === "finalized") {
      const cost = await node.getPayerLoss(signature).catch(() => undefined);
      if (cost === undefined) {
        logger.warn({ chain, signature }, "the node did not show a final transaction");
        continue;
      }
      await policies.settle({ chain, reference, cost });
    } else if (!status && lapsed.includes(row) && statuses.slot >= slot) {
      await policies.release({ chain, reference });
    } else {
      continue;
    }
    await db.delete(table).where(and(eq(table.chain, chain), eq(table.reference, reference)));
  }
}

/** The transactions that no block after `slot` can hold. */
async function findLapsed(node: SolanaNode, rows: Row[]): Promise<{ lapsed: Row[]; slot: number }> {
  const { blockHeight, absoluteSlot } = await node.getFinalBlock();
  const expired = rows.filter(({ nonceAccount, horizon }) => !nonceAccount && blockHeight > horizon);
  const accounts = rows.flatMap(({ nonceAccount }) => nonceAccount ?? []);
  if (accounts.length === 0) return { lapsed: expired, slot: absoluteSlot };

  const { slot, value } = await node.getAccounts(accounts, "finalized");
  // Before its horizon, the final chain may not have reached the nonce yet.
  const overtaken = rows
    .filter(({ nonceAccount }) => nonceAccount)
    .filter(({ horizon, lifetimeToken }, index) => slot >= horizon && readNonce(value[index]) !== lifetimeToken);
  return { lapsed: [...expired, ...overtaken], slot: Math.max(slot, absoluteSlot) };
}
