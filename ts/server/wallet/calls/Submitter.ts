import { eq } from "drizzle-orm";
import { Counter, type Registry } from "prom-client";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import type { Refusal } from "./readRefusal.js";
import { refresh } from "./refresh.js";
import { inSeconds, isOutbid, isScheduled, updateCall } from "./rows.js";
import { type Submission, submit } from "./submit.js";
import { type CallRow, calls } from "./tables.js";

export const recheckSeconds = 10;

/** A younger call that the bundler lacks is tried on every run of the job. */
const eagerSeconds = 60;

/** An operation also looks invalid just after it has run, to a bundler whose node is ahead of ours. */
const maxStrikes = 3;

/** Anyone with an app key can have calls refused, so their records are not kept long. */
const refusedRetentionSeconds = 24 * 3600;

/** Submits calls, and records what the bundler's answers mean for them. */
export class Submitter {
  readonly #db: Database;
  readonly #submissions: Counter<"chain" | "result">;

  constructor(db: Database, metrics: Registry) {
    this.#db = db;
    this.#submissions = new Counter({
      name: "mortise_call_submissions_total",
      help: "Attempts to hand a call to its bundler.",
      labelNames: ["chain", "result"],
      registers: [metrics],
    });
  }

  /** While the app waits. A refusal drops the call at once, unless waiting can cure it. */
  async submitFirst(chain: ServedChain, call: CallRow): Promise<CallRow> {
    const submission = await this.#submit(chain, call);
    if (!("failure" in submission) || canWait(call, submission)) return this.#record(call, submission);

    const dropped = await updateCall(
      this.#db,
      call,
      { dropped: submission.failure, dueAt: null, keptUntil: inSeconds(refusedRetentionSeconds) },
      // An overlapping attempt may have got through.
      call.acknowledged ? undefined : eq(calls.acknowledged, false),
    );
    // The bundler also refuses an operation that has already run, having been sent another way.
    return refresh(this.#db, chain, dropped, await chain.client.getBlock());
  }

  /** Only the dearest attempt on a nonce is submitted, so a bundler that has forgotten both hears of that one alone. */
  async submitAgain(chain: ServedChain, call: CallRow): Promise<Submission | undefined> {
    if (await isOutbid(this.#db, call)) {
      await updateCall(this.#db, call, { dueAt: inSeconds(recheckSeconds) }, isScheduled);
      return undefined;
    }
    const submission = await this.#submit(chain, call);
    await this.#record(call, submission);
    return submission;
  }

  async #submit(chain: ServedChain, call: CallRow): Promise<Submission> {
    const submission = await submit(chain, call);
    this.#submissions.inc({ chain: chain.id, result: submission.result });
    return submission;
  }

  #record(call: CallRow, submission: Submission): Promise<CallRow> {
    return updateCall(this.#db, call, toChanges(call, submission), isScheduled);
  }
}

/** A replacement can wait for the bundle that holds its rival to fail, and a parallel operation for its delegation. */
function canWait({ replaces, authorization }: CallRow, { result, failure }: Refusal): boolean {
  return result === "contested" && (replaces !== null || (authorization !== null && failure.code === "AA10"));
}

function toChanges(call: CallRow, submission: Submission): Partial<CallRow> {
  const later = inSeconds(recheckSeconds);
  if (submission.result === "acknowledged") return { acknowledged: true, strikes: 0, dueAt: later };
  if (submission.result !== "invalid") {
    return { strikes: 0, dueAt: call.acceptedAt > inSeconds(-eagerSeconds) ? new Date() : later };
  }
  const strikes = call.strikes + 1;
  return strikes < maxStrikes ? { strikes, dueAt: later } : { strikes, dropped: submission.failure, dueAt: null };
}
