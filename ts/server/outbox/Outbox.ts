import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import { Counter, Gauge } from "prom-client";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import { claim, countPending, expire, finish, lock, prune, retryLater } from "./rows.js";
import { type OutboxRow, outbox } from "./tables.js";

/** `reason` is logged, so it quotes nothing of the message or of the other side's answer. */
export type Outcome = { status: "sent" } | { status: "retry" | "failed"; reason: string };

export interface Channel<Payload> {
  /** Also names the job and the metrics. */
  name: string;
  concurrency: number;
  /** How many rows with one `quota` may go out in any hour. */
  perHour?: number;
  /** Must end within a minute. `id` is the same at every attempt. */
  deliver(payload: Payload, id: string): Promise<Outcome>;
}

const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

/** Delivers each key at least once: twice only if a process dies between a delivery and its record. */
export class Outbox<Payload> {
  readonly #backend: Backend;
  readonly #channel: Channel<Payload>;
  readonly #deliveries: Counter<"outcome">;
  readonly #underWay = new Set<Promise<void>>();
  readonly #awaited = new Set<Database>();
  #workers = 0;
  #wakeUps = 0;
  #isClosed = false;

  constructor(backend: Backend, channel: Channel<Payload>) {
    this.#backend = backend;
    this.#channel = channel;
    const { db, jobs, metrics } = backend;
    const { name } = channel;
    this.#deliveries = new Counter({
      name: `mortise_${name}_deliveries_total`,
      help: "Attempts to deliver, and messages that were given up on.",
      labelNames: ["outcome"],
      registers: [metrics],
    });
    const pending = new Gauge({ name: `mortise_${name}_pending`, help: "Messages that wait.", registers: [metrics] });

    jobs.repeat(name, () => this.#flush());
    const tidy = async () => {
      this.#deliveries.inc({ outcome: "expired" }, await expire(db, name));
      pending.set(await countPending(db, name));
      await prune(db);
    };
    jobs.repeat(`${name}-prune`, tidy, 60_000);
  }

  /** False if the key was queued before. With `tx`, delivery starts when that commits. */
  async add(entry: { key: string; quota?: string; payload: Payload }, tx?: Database): Promise<boolean> {
    const { db } = this.#backend;
    const [row] = await (tx ?? db)
      .insert(outbox)
      .values({
        channel: this.#channel.name,
        key: sha256(entry.key),
        quota: entry.quota && sha256(entry.quota),
        payload: JSON.stringify(entry.payload),
        status: "pending",
        // Unlike now(), this keeps the order of the rows of one transaction.
        createdAt: sql`clock_timestamp()`,
        dueAt: sql`now()`,
      })
      .onConflictDoNothing()
      .returning({ id: outbox.id });
    if (!row) return false;

    if (tx) await this.#wakeAfter(tx);
    else this.#wake();
    return true;
  }

  /** Waits for the deliveries under way. One that outlasts the wait is tried again when its lease ends. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.race([this.#settle(), sleep(this.#backend.settings.shutdownTimeoutMs, undefined, { ref: false })]);
  }

  /** The end of a transaction shows as the release of its lock. One wait serves all of its rows. */
  async #wakeAfter(tx: Database): Promise<void> {
    if (this.#awaited.has(tx)) return;
    this.#awaited.add(tx);
    const name = randomUUID();
    await lock(tx, name);
    this.#track(
      lock(this.#backend.db, name)
        .finally(() => this.#awaited.delete(tx))
        .then(() => this.#wake()),
    );
  }

  async #flush(): Promise<void> {
    // While one delivery is slow, the other workers must still find the retries that fall due.
    const timer = setInterval(() => this.#wake(), this.#backend.settings.jobIntervalMs).unref();
    this.#wake();
    await this.#settle();
    clearInterval(timer);
  }

  async #settle(): Promise<void> {
    while (this.#underWay.size > 0) await Promise.all(this.#underWay);
  }

  #wake(): void {
    this.#wakeUps++;
    if (!this.#isClosed && this.#workers < this.#channel.concurrency) this.#track(this.#work());
  }

  #track(work: Promise<void>): void {
    const tracked = work
      .catch((err) => this.#backend.logger.warn({ channel: this.#channel.name, err }, "outbox failed"))
      .finally(() => this.#underWay.delete(tracked));
    this.#underWay.add(tracked);
  }

  async #work(): Promise<void> {
    this.#workers++;
    try {
      while (!this.#isClosed) {
        const wakeUps = this.#wakeUps;
        const row = await claim(this.#backend.db, this.#channel.name, this.#channel.perHour);
        if (row === "deferred") this.#deliveries.inc({ outcome: row });
        else if (row) await this.#attempt(row);
        // A row that came during the query may have found no free worker.
        else if (wakeUps === this.#wakeUps) return;
      }
    } finally {
      this.#workers--;
    }
  }

  async #attempt(row: OutboxRow): Promise<void> {
    const { db, logger } = this.#backend;
    // More may be due, and should not wait for this one.
    this.#wake();
    const outcome = await this.#channel.deliver(JSON.parse(row.payload as string), row.id);
    this.#deliveries.inc({ outcome: outcome.status });
    if (outcome.status !== "sent") {
      logger.warn({ channel: this.#channel.name, id: row.id, attempt: row.attempts, ...outcome }, "delivery failed");
    }
    await (outcome.status === "retry" ? retryLater(db, row) : finish(db, row, outcome.status));
  }
}
