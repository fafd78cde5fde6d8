import { and, eq, isNull } from "drizzle-orm";
import { Counter, Gauge, type Registry } from "prom-client";
import { formatEther } from "viem";
import type { ServedChain } from "../chains/connectChain.js";
import { readSpending, today } from "./budget.js";
import type { Context } from "./context.js";
import { senderTasks } from "./tables.js";

const toCoins = (wei: bigint) => Number(formatEther(wei));

export function createMetrics(registry: Registry) {
  const describe = (name: string, help: string) => ({ name: `mortise_sender_${name}`, help, registers: [registry] });
  const gauge = (name: string, help: string) => new Gauge({ ...describe(name, help), labelNames: ["chain"] });
  const balance = gauge("balance", "The relayer's balance, in the chain's coin.");
  const budgetLeft = gauge("budget_left", "What today's budget has left, in the chain's coin.");
  const pending = gauge("pending_tasks", "Tasks that wait to be mined.");
  const broadcasts = new Counter({
    ...describe("broadcasts_total", "Transactions offered to a node."),
    labelNames: ["chain", "outcome"] as const,
  });

  async function measure({ db, settings }: Context, { id: chain, client }: ServedChain): Promise<void> {
    const spending = await readSpending(db, chain, today());
    budgetLeft.set({ chain }, toCoins(spending.reduce((left, row) => left - row.amount, settings.dailyBudget(chain))));
    const isPending = and(
      eq(senderTasks.chainId, chain),
      isNull(senderTasks.finalAt),
      eq(senderTasks.status, "pending"),
    );
    pending.set({ chain }, await db.$count(senderTasks, isPending));
    balance.set({ chain }, toCoins(await client.getBalance({ address: settings.account.address })));
  }
  return { broadcasts, measure };
}
