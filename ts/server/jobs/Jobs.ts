import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import PgBoss from "pg-boss";
import type { Logger } from "pino";
import { Counter, type Registry } from "prom-client";
import type { Connection } from "../database/Database.js";

export interface JobsOptions {
  connection: Connection;
  logger: Logger;
  metrics: Registry;
  intervalMs: number;
}

/** `signal` aborts when the server begins to stop. */
export type Job = (signal: AbortSignal) => Promise<void>;

const longestPollMs = 10_000;

/** A job is only a prompt to look at the tables, so its record is soon worthless. */
const housekeeping = { archiveCompletedAfterSeconds: 60, deleteAfterMinutes: 1, maintenanceIntervalSeconds: 60 };

/**
 * Recurring work, which pg-boss shares among the replicas. Each service keeps what is to be done in its own tables, so
 * a run that is cut short loses nothing. Two runs of one job can overlap on different replicas.
 */
export class Jobs {
  readonly #options: JobsOptions;
  readonly #boss: PgBoss;
  readonly #jobs = new Map<string, { run: Job; everyMs: number }>();
  readonly #timers: NodeJS.Timeout[] = [];
  readonly #workers: Promise<void>[] = [];
  readonly #stopping = new AbortController();
  readonly #runs: Counter<"job" | "outcome">;

  constructor(options: JobsOptions) {
    this.#options = options;
    // Every worker listens, and Node takes more than ten for a leak.
    setMaxListeners(0, this.#stopping.signal);
    this.#boss = new PgBoss({ db: options.connection, schedule: false, ...housekeeping });
    this.#boss.on("error", (err) => this.#warn(err));
    this.#runs = new Counter({
      name: "mortise_job_runs_total",
      help: "Runs of background jobs.",
      labelNames: ["job", "outcome"],
      registers: [options.metrics],
    });
  }

  /** Call this before `start`. Each name has its own worker, so a slow job holds up no other. */
  repeat(name: string, run: Job, everyMs = this.#options.intervalMs): void {
    if (this.#jobs.has(name)) throw new Error(`There are two jobs named ${name}.`);
    this.#jobs.set(name, { run, everyMs });
  }

  /** Runs a job once, here and now. Its errors are the caller's. */
  async run(name: string): Promise<void> {
    const job = this.#jobs.get(name);
    if (!job) throw new Error(`There is no job named ${name}.`);
    await job.run(this.#stopping.signal);
  }

  async start(): Promise<void> {
    // Replicas that create queues at the same moment deadlock.
    await this.#options.connection.alone(async () => {
      await this.#boss.start();
      // A short queue holds one waiting job, however many replicas ask. One that died while active blocks nothing.
      for (const name of this.#jobs.keys())
        await this.#boss.createQueue(name, { name, policy: "short", retryLimit: 0 });
    });
    for (const [name, { everyMs }] of this.#jobs) {
      const ask = () => this.#boss.send(name, {}).catch((err) => this.#warn(err));
      await ask();
      this.#timers.push(setInterval(ask, everyMs));
      this.#workers.push(this.#work(name, Math.min(everyMs, longestPollMs)));
    }
  }

  /** Waits for the runs under way, for at most `timeoutMs`. */
  async stop(timeoutMs: number): Promise<void> {
    this.#stopping.abort();
    for (const timer of this.#timers) clearInterval(timer);
    await Promise.race([Promise.all(this.#workers), sleep(timeoutMs, undefined, { ref: false })]);
    await this.#boss.stop({ graceful: false });
  }

  /** pg-boss's own worker does not await a job's completion, so losing the database then would end the process. */
  async #work(name: string, pollMs: number): Promise<void> {
    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const nextPoll = sleep(pollMs, undefined, { signal }).catch(() => {});
      try {
        const [job] = await this.#boss.fetch(name);
        if (job) {
          await this.#runLogged(name);
          await this.#boss.complete(name, job.id);
        }
      } catch (err) {
        this.#warn(err);
      }
      await nextPoll;
    }
  }

  async #runLogged(job: string): Promise<void> {
    try {
      await this.run(job);
      this.#runs.inc({ job, outcome: "done" });
    } catch (err) {
      this.#runs.inc({ job, outcome: "failed" });
      if (!this.#stopping.signal.aborted) this.#options.logger.warn({ job, err }, "job failed");
    }
  }

  #warn(err: unknown): void {
    if (!this.#stopping.signal.aborted) this.#options.logger.warn({ err }, "job queue failed");
  }
}
