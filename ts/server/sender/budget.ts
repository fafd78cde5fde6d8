import { and, eq, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { SenderRefusal } from "./SenderRefusal.js";
import type { SenderSettings } from "./settings.js";
import { senderSpending, type TaskRow } from "./tables.js";

type Entry = Pick<TaskRow, "chainId" | "day" | "service">;

/** In UTC. */
export const today = () => new Date().toISOString().slice(0, 10);

export function readSpending(db: Database, chainId: number, day: string) {
  return db
    .select()
    .from(senderSpending)
    .where(and(eq(senderSpending.chainId, chainId), eq(senderSpending.day, day)));
}

/** Adds `amount`, or throws if that would break a budget. The caller holds the chain's lock. */
export async function reserve(tx: Database, settings: SenderSettings, entry: Entry, amount: bigint): Promise<void> {
  const { chainId, day, service } = entry;
  const rows = await readSpending(tx, chainId, day);
  const budget = settings.dailyBudget(chainId);
  if (rows.reduce((sum, row) => sum + row.amount, amount) > budget) {
    throw new SenderRefusal("chainBudget", `The relayer's budget for today on chain ${chainId} does not cover this.`);
  }
  const spent = rows.find((row) => row.service === service)?.amount ?? 0n;
  if (spent + amount > (budget * BigInt(settings.share(service))) / 100n) {
    throw new SenderRefusal(
      "serviceBudget",
      `The share of the relayer's budget that ${service} has today on chain ${chainId} does not cover this.`,
    );
  }
  await adjust(tx, entry, amount);
}

export async function adjust(tx: Database, { chainId, day, service }: Entry, amount: bigint): Promise<void> {
  await tx
    .insert(senderSpending)
    .values({ chainId, day, service, amount })
    .onConflictDoUpdate({
      target: [senderSpending.chainId, senderSpending.day, senderSpending.service],
      set: { amount: sql`${senderSpending.amount} + excluded.amount` },
    });
}
