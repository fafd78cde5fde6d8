import { and, eq, gt, sql } from "drizzle-orm";
import type { Database } from "../database/Database.js";
import { LoginRefusal } from "./LoginRefusal.js";
import type { LoginSecret } from "./LoginSecret.js";
import { loginCounters as counters } from "./tables.js";

export interface Limit {
  /** What is counted, and for whom. */
  name: string;
  max: number;
  seconds: number;
  code: string;
  /** `wait` reads like "5 minutes". */
  message(wait: string): string;
}

/** Counts in the database, so that neither more replicas nor concurrent requests get more. */
export class Limits {
  readonly #db: Database;
  readonly #secret: LoginSecret;

  constructor(db: Database, secret: LoginSecret) {
    this.#db = db;
    this.#secret = secret;
  }

  /** Takes one from every limit, or else none, and throws for the first that is spent. */
  async take(...limits: Limit[]): Promise<void> {
    const keyed = await Promise.all(limits.map(async (limit) => ({ ...limit, key: await this.#keyOf(limit) })));
    await this.#db.transaction(async (tx) => {
      for (const { key, max, seconds, code, message } of keyed) {
        const { used, retryAfter } = await count(tx, key, seconds);
        if (used > max) throw new LoginRefusal(429, code, message(describeWait(retryAfter)), { retryAfter });
      }
    });
  }

  async giveBack(limit: Limit): Promise<void> {
    await this.#db
      .update(counters)
      .set({ used: sql`${counters.used} - 1` })
      .where(and(eq(counters.key, await this.#keyOf(limit)), gt(counters.used, 0)));
  }

  #keyOf({ name }: Limit): Promise<string> {
    return this.#secret.hash("counter", name);
  }
}

async function count(tx: Database, key: string, seconds: number) {
  const end = sql`now() + make_interval(secs => ${seconds})`;
  const isOver = sql`${counters.resetsAt} <= now()`;
  const [row] = await tx
    .insert(counters)
    .values({ key, used: 1, resetsAt: end })
    .onConflictDoUpdate({
      target: counters.key,
      set: {
        used: sql`case when ${isOver} then 1 else ${counters.used} + 1 end`,
        resetsAt: sql`case when ${isOver} then ${end} else ${counters.resetsAt} end`,
      },
    })
    .returning({
      used: counters.used,
      retryAfter: sql<number>`ceil(extract(epoch from ${counters.resetsAt} - now()))::int`,
    });
  return row as NonNullable<typeof row>;
}

function describeWait(seconds: number): string {
  const minutes = Math.ceil(seconds / 60);
  if (minutes > 90) return `${Math.ceil(minutes / 60)} hours`;
  return minutes === 1 ? "a minute" : `${minutes} minutes`;
}
