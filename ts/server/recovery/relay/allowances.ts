import { and, eq, notExists, or, sql } from "drizzle-orm";
import type { Hex } from "viem";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import { today } from "../../sender/budget.js";
import { offer, readMarket } from "../../sender/fees.js";
import { senderTasks } from "../../sender/tables.js";
import { simulate, worstCost } from "../../sender/transactions.js";
import { recoveryCharges as charges, type Relay } from "../tables.js";
import { type Context, moduleAddress, service } from "./context.js";
import { RelayError } from "./RelayError.js";

type Payer = Pick<Relay, "chainId" | "keyId" | "account">;

/** Simulates a call of the module, and gives the most that it could cost. */
export async function quoteCall({ sender, settings }: Context, chain: ServedChain, data: Hex): Promise<bigint> {
  const call = { to: moduleAddress, data };
  const [gas, market] = await Promise.all([simulate(chain, sender.address, call), readMarket(chain)]);
  return worstCost({ gas, ...offer(market, settings.sender?.maxFeePerGas(chain.id) ?? 0n) });
}

/** Runs `work` in a transaction, while no other replica takes on a request on this chain. */
export function exclusively<T>(db: Database, chainId: number, work: (tx: Database) => Promise<T>): Promise<T> {
  return db.transaction(async (tx) => {
    await tx.execute(sql`select pg_advisory_xact_lock(hashtext(${`mortise recovery ${chainId}`}))`);
    return work(tx);
  });
}

/**
 * Counts a transaction once against its API key and its account, or throws. A start is charged when it is accepted, and
 * every transaction as it is signed: an account can make a call dearer between two simulations.
 */
export async function charge(
  tx: Database,
  { sender, recovery }: Context["settings"],
  { chainId, keyId, account }: Payer,
  purpose: string,
  quote: bigint,
): Promise<void> {
  const day = today();
  await tx
    .insert(charges)
    .values({ chainId, day, purpose, keyId, account, quote })
    .onConflictDoUpdate({ target: [charges.chainId, charges.day, charges.purpose], set: { quote } });

  const [ofKey, ofAccount] = [eq(charges.keyId, keyId), eq(charges.account, account)];
  const cost = sql`coalesce(${senderTasks.charge}, ${charges.quote})`;
  const [spent] = await tx
    .select({
      byKey: sql`coalesce(sum(${cost}) filter (where ${ofKey}), 0)::text`.mapWith(BigInt),
      byAccount: sql`coalesce(sum(${cost}) filter (where ${ofAccount}), 0)::text`.mapWith(BigInt),
    })
    .from(charges)
    .leftJoin(senderTasks, and(eq(senderTasks.chainId, charges.chainId), eq(senderTasks.key, charges.purpose)))
    .where(and(eq(charges.chainId, chainId), eq(charges.day, day), or(ofKey, ofAccount)));

  const budget = sender ? (sender.dailyBudget(chainId) * BigInt(sender.share(service))) / 100n : 0n;
  const limits = [
    ["ACCOUNT_LIMIT_REACHED", "account", spent?.byAccount, recovery.accountShare],
    ["KEY_LIMIT_REACHED", "API key", spent?.byKey, recovery.keyShare],
  ] as const;
  for (const [code, payer, amount = 0n, share] of limits) {
    if (amount * 100n <= budget * BigInt(share)) continue;
    const message = `This ${payer}'s share of the relayer's budget for today does not cover the transaction.`;
    throw new RelayError(code, `${message} Anyone can still send it to the module.`);
  }
}

/** For a start that the sender refused. The charge stays if another replica has had it signed. */
export async function refund(db: Database, { chainId }: Payer, purpose: string): Promise<void> {
  const signed = db
    .select({ id: senderTasks.id })
    .from(senderTasks)
    .where(and(eq(senderTasks.chainId, chainId), eq(senderTasks.key, purpose)));
  await db.delete(charges).where(and(eq(charges.chainId, chainId), eq(charges.purpose, purpose), notExists(signed)));
}
