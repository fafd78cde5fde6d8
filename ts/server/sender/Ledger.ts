import { and, desc, eq, gte, isNull, ne, or, type SQL, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { adjust, reserve, today } from "./budget.js";
import { max } from "./fees.js";
import { SenderRefusal } from "./SenderRefusal.js";
import type { SenderSettings } from "./settings.js";
import { type Attempt, senderAttempts, senderTasks, type TaskRow } from "./tables.js";
import { type Draft, signAttempt, worstCost } from "./transactions.js";

/** The key's state on a chain, as the node told it after `askedAt`. */
export interface Standing {
  askedAt: Date;
  balance: bigint;
  minedCount: number;
  pendingCount: number;
}

export interface NewTask extends Pick<TaskRow, "chainId" | "service" | "key"> {
  draft: Draft;
  standing: Standing;
  /**
   * A service's own limit. Runs under the chain's lock, in the transaction that records the task: use only `tx`, and
   * throw to refuse.
   */
  authorize?: ((tx: Database, worstCost: bigint) => Promise<void>) | undefined;
}

export type Progress = Partial<
  Pick<
    TaskRow,
    "status" | "transactionHash" | "blockNumber" | "blockHash" | "error" | "displacedAt" | "displacedAtBlock"
  >
>;

/** The sender's records. Nonces and budgets change only under a lock on the chain, which replicas share. */
export class Ledger {
  constructor(
    private readonly db: Database,
    private readonly settings: SenderSettings,
  ) {}

  async now(): Promise<Date> {
    const [row] = await this.db.select({ now: sql`now()`.mapWith(senderTasks.finalAt) }).from(sql`(select) as one`);
    if (!row?.now) throw new Error("The database did not tell the time.");
    return row.now;
  }

  get(id: string): Promise<TaskRow | undefined> {
    return findTask(this.db, eq(senderTasks.id, id));
  }

  /** The key's live task, else the one that failed last. */
  find(chainId: number, key: string): Promise<TaskRow | undefined> {
    return findTask(this.db, hasKey(chainId, key));
  }

  /** Newest first. */
  attemptsOf({ id }: TaskRow): Promise<Attempt[]> {
    return this.db
      .select()
      .from(senderAttempts)
      .where(eq(senderAttempts.taskId, id))
      .orderBy(desc(senderAttempts.number));
  }

  /**
   * Gives a task the lowest free nonce, reserves its worst case and signs it. Returns undefined, having done nothing,
   * if its key has a live task or that nonce is not below `nonceLimit`.
   */
  open({ draft, standing, authorize, ...identity }: NewTask, nonceLimit = Number.POSITIVE_INFINITY) {
    const { chainId, key } = identity;
    const { account } = this.settings;
    return this.#locked(chainId, async (tx) => {
      if (await findTask(tx, and(hasKey(chainId, key), ne(senderTasks.status, "failed")))) return undefined;
      const ahead = await this.#tasksAhead(tx, chainId, standing);
      const held = new Set(ahead.map((task) => task.nonce));
      let nonce = Math.max(standing.minedCount, standing.pendingCount);
      while (held.has(nonce)) nonce++;
      if (nonce >= nonceLimit) return undefined;

      const charge = worstCost(draft);
      // A no-op goes before the tasks that wait, so it need not leave enough for them.
      const owed = draft.isNoOp ? charge : ahead.reduce((sum, task) => sum + task.charge, charge);
      if (owed > standing.balance) {
        throw new SenderRefusal("balance", `The relayer ${account.address} has too little on chain ${chainId}.`);
      }
      const entry = { ...identity, day: today() };
      await authorize?.(tx, charge);
      await reserve(tx, this.settings, entry, charge);

      const attempt = await signAttempt(account, chainId, nonce, draft);
      const transaction = {
        from: account.address,
        nonce,
        to: draft.to,
        data: draft.data,
        transactionHash: attempt.hash,
      };
      const [task] = await tx
        .insert(senderTasks)
        .values({ ...entry, ...transaction, charge, status: "pending", createdAt: attempt.createdAt })
        .returning();
      if (!task) throw new Error("The task was not stored.");
      await tx.insert(senderAttempts).values({ ...attempt, taskId: task.id, number: 1 });
      return { task, attempt };
    });
  }

  /** Signs the successor of `previous`. Returns undefined if another run got there first, or the task has moved on. */
  replace({ id, chainId }: TaskRow, previous: Attempt, draft: Draft, error: string | null) {
    return this.#locked(chainId, async (tx) => {
      const task = await findTask(tx, eq(senderTasks.id, id));
      if (task?.status !== "pending") return undefined;
      const signed = await signAttempt(this.settings.account, chainId, task.nonce, draft);
      const [attempt] = await tx
        .insert(senderAttempts)
        .values({ ...signed, taskId: id, number: previous.number + 1 })
        .onConflictDoNothing()
        .returning();
      if (!attempt) return undefined;

      // Any attempt may yet be mined. The charge moves to today, or a spent day would block this nonce for ever.
      const renewed = { charge: max(task.charge, worstCost(draft)), day: today() };
      if (renewed.charge > task.charge) {
        await adjust(tx, task, -task.charge);
        await reserve(tx, this.settings, { ...task, ...renewed }, renewed.charge);
        await tx.update(senderTasks).set(renewed).where(eq(senderTasks.id, id));
      }
      await tx.update(senderTasks).set({ transactionHash: attempt.hash, error }).where(eq(senderTasks.id, id));
      return attempt;
    });
  }

  /** Notes what the chain shows, unless the task is final by now. */
  async note(task: TaskRow, progress: Progress): Promise<TaskRow> {
    const [noted] = await this.db.update(senderTasks).set(progress).where(isOpen(task.id)).returning();
    return noted ?? (await this.get(task.id)) ?? task;
  }

  /** Makes a task final, once, and charges `cost` in place of its worst case. */
  async close(task: TaskRow, progress: Progress, cost: bigint): Promise<TaskRow> {
    await this.#locked(task.chainId, async (tx) => {
      const open = await findTask(tx, isOpen(task.id));
      if (!open) return;
      await adjust(tx, open, cost - open.charge);
      await tx
        .update(senderTasks)
        .set({ ...progress, charge: cost, finalAt: sql`now()` })
        .where(eq(senderTasks.id, task.id));
    });
    return (await this.get(task.id)) ?? task;
  }

  /** Fails a final task after all, which frees its key. */
  async revoke(task: TaskRow, error: string): Promise<TaskRow> {
    const change = { status: "failed", blockNumber: null, blockHash: null, error } as const;
    await this.db.update(senderTasks).set(change).where(eq(senderTasks.id, task.id));
    return { ...task, ...change };
  }

  /**
   * The tasks that hold a nonce which `standing` shows as unmined. One that became final since the node was asked does.
   * One that was final before does not: the chain has been reset, and its nonce is free again.
   */
  #tasksAhead(tx: Database, chainId: number, { askedAt, minedCount }: Standing) {
    const { from, nonce, charge, finalAt } = senderTasks;
    const isOurs = and(eq(senderTasks.chainId, chainId), eq(from, this.settings.account.address));
    return tx
      .select({ nonce, charge })
      .from(senderTasks)
      .where(and(isOurs, gte(nonce, minedCount), or(isNull(finalAt), gte(finalAt, askedAt))));
  }

  #locked<T>(chainId: number, work: (tx: Database) => Promise<T>): Promise<T> {
    return this.db.transaction(async (tx) => {
      await tx.execute(sql`select pg_advisory_xact_lock(hashtext(${`mortise sender ${chainId}`}))`);
      return work(tx);
    });
  }
}

const hasKey = (chainId: number, key: string) => and(eq(senderTasks.chainId, chainId), eq(senderTasks.key, key));
const isOpen = (id: string) => and(eq(senderTasks.id, id), isNull(senderTasks.finalAt));

async function findTask(db: Database, condition: SQL | undefined): Promise<TaskRow | undefined> {
  const order = [eq(senderTasks.status, "failed"), desc(senderTasks.createdAt)];
  const [task] = await db
    .select()
    .from(senderTasks)
    .where(condition)
    .orderBy(...order)
    .limit(1);
  return task;
}
