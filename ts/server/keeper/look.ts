import { and, eq, lte, sql } from "drizzle-orm";
import { BaseError } from "viem";
import { hasFailedInEvm } from "../../sdk/errors/refusals.js";
import type { BlockMoment } from "../chains/followLogs.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import type { Task } from "../sender/Sender.js";
import { SenderRefusal } from "../sender/SenderRefusal.js";
import { type Keeper, service } from "./context.js";
import { kinds } from "./kinds/index.js";
import type { Due, Run, Wait } from "./kinds/kind.js";
import { countRun, countStore, hasRunsLeft, startOfNextDay } from "./quota.js";
import { type JobRow, keeperJobs } from "./tables.js";

type Outcome = Pick<JobRow, "status" | "checkAt"> &
  Partial<Pick<JobRow, "reason" | "dueAt" | "attempt" | "failures" | "storingSince" | "transactionHash">>;

const firstPause = 30;
const longestPause = 3600;
const pauseForBudget = 60;
/** A job that no stored price is ever fresh enough for must not have them paid for without end. */
const longestStoring = 60;
const maxReasonLength = 500;

/**
 * Brings one job up to date, and sends its transaction if it is due. A look may be cut short or repeated anywhere: the
 * sender's key comes from the row, so the next look finds whatever this one sent.
 */
export async function look(keeper: Keeper, id: string, head: BlockMoment): Promise<void> {
  const { db, chain, logger } = keeper;
  const isJob = eq(keeperJobs.id, id);
  const [job] = await db
    .update(keeperJobs)
    .set({ seenBlock: head.number, lookedAt: sql`now()` })
    .where(and(isJob, lte(keeperJobs.checkAt, head.timestamp), lte(keeperJobs.seenBlock, head.number)))
    .returning();
  if (!job) return;

  let outage: UnavailableError | undefined;
  const outcome = await decide(keeper, job, head).catch((err): Outcome => {
    outage = UnavailableError.findIn(err);
    if (!outage) logger.warn({ err, job: id }, "a keeper's job could not be looked at");
    // It backs off even so: a job whose call hangs the node must not be first in every pass.
    return backOff(job, head, outage?.message ?? "The keeper could not read or send it. See the server's log.");
  });
  await db
    .update(keeperJobs)
    .set({ reason: null, storingSince: null, ...outcome, version: job.version + 1 })
    .where(and(isJob, eq(keeperJobs.version, job.version)));
  keeper.looks.inc({ chain: chain.id, kind: job.kind, status: outcome.status });
  if (outage) throw outage;
}

async function decide(keeper: Keeper, job: JobRow, head: BlockMoment): Promise<Outcome> {
  const task = await findTask(keeper, job, job.attempt);
  if (task) await countRun(keeper, job, head);
  if (task && isUnderWay(task, head)) return running(task, head);
  const settled = task && { attempt: job.attempt + 1, transactionHash: task.transactionHash };

  const reading = await kinds[job.kind].read(keeper, job, head);
  const atRest = { ...settled, failures: 0, dueAt: null };
  if (reading.status === "ended") return { ...atRest, ...reading, checkAt: null };
  if (reading.status === "paused") {
    return { ...atRest, status: "paused", reason: reading.reason, checkAt: reading.endsAt ?? null };
  }
  if (reading.status === "scheduled") return { ...atRest, ...reading, checkAt: reading.dueAt };

  const dueAt = reading.dueAt ?? null;
  if (!task) return { ...(await start(keeper, job, reading, head)), dueAt };
  // A payment or a swap that succeeded is due again only because its next period has begun.
  if (task.status === "confirmed" && job.kind !== "strategy") {
    return { ...atRest, status: "scheduled", dueAt, checkAt: head.timestamp };
  }
  const reason = task.error ?? "The trigger no longer held when the transaction was mined.";
  return { ...settled, ...backOff(job, head, reason, reading.period), dueAt };
}

async function start(keeper: Keeper, job: JobRow, due: Due, head: BlockMoment): Promise<Outcome> {
  const { chain, sender, settings } = keeper;
  const wait = (reason: string, seconds: number): Outcome => ({
    status: "waiting",
    reason,
    checkAt: head.timestamp + seconds,
  });
  // A reorganisation can undo the last run. The sender then repeats that very transaction.
  const previous = job.attempt > 0 ? await findTask(keeper, job, job.attempt - 1) : undefined;
  if (previous && isUnderWay(previous, head)) return running(previous, head);

  const { onlyFor } = settings;
  if (onlyFor.length > 0 && ![job.account, due.payee ?? ""].some((party) => onlyFor.includes(party.toLowerCase()))) {
    return wait("This keeper serves only the accounts and payees in its MORTISE_KEEPER_ONLY_FOR.", longestPause);
  }
  if (!(await hasRunsLeft(keeper, job, head))) {
    const reason = `The account has had its ${settings.runsPerAccount} transactions for today.`;
    return wait(reason, startOfNextDay(head) - head.timestamp);
  }

  try {
    const run = await prepare(keeper, job, due, head);
    if ("waitsFor" in run) {
      // Nothing is wrong with the job, so failures from long ago must not lengthen its next pause.
      if (!run.isForStore) return { ...wait(run.waitsFor, settings.triggerSeconds), failures: 0 };
      const storingSince = job.storingSince ?? head.timestamp;
      if (head.timestamp - storingSince < longestStoring) return { ...wait(run.waitsFor, 0), storingSince };
      return backOff(job, head, "No price reached the feed while it was still fresh enough.", due.period);
    }
    const task = await sender.submit({ ...run, chain, service, key: toKey(job, job.attempt), maxGas: settings.maxGas });
    await countRun(keeper, job, head);
    return running(task, head);
  } catch (error) {
    if (error instanceof SenderRefusal) {
      return error.limit === "maxGas" ? backOff(job, head, error.message) : wait(error.message, pauseForBudget);
    }
    const explained = kinds[job.kind].explain(error)?.shortMessage;
    if (explained) return backOff(job, head, explained, due.period);
    if (!(error instanceof BaseError && hasFailedInEvm(error))) throw error;
    return backOff(job, head, "The call fails without a reason. The account may lack the funds.", due.period);
  }
}

/** A try that has prices stored counts once against the account's day, or a job that always fails would cost without end. */
async function prepare(keeper: Keeper, job: JobRow, due: Due, head: BlockMoment): Promise<Run | Wait> {
  let hasStored = false;
  try {
    const run = await due.prepare(() => {
      hasStored = true;
    });
    hasStored ||= "waitsFor" in run && run.isForStore === true;
    return run;
  } finally {
    if (hasStored && job.storingSince === null) await countStore(keeper, job, head);
  }
}

/** Pauses double, but stay short enough for several tries in each of the job's periods. */
function backOff({ failures }: JobRow, head: BlockMoment, reason: string, period = Number.POSITIVE_INFINITY): Outcome {
  const cap = Math.min(longestPause, Math.max(Math.floor(period / 4), firstPause));
  return {
    status: "failing",
    // A contract chooses its revert's text, and PostgreSQL stores no NUL.
    reason: reason.slice(0, maxReasonLength).replace(/[\p{Cc}\p{Cs}]/gu, " "),
    failures: failures + 1,
    checkAt: head.timestamp + Math.min(firstPause * 2 ** failures, cap),
  };
}

function running({ transactionHash }: Task, head: BlockMoment): Outcome {
  return { status: "running", transactionHash, checkAt: head.timestamp };
}

/** A transaction in a later block has yet to show in the state that this pass reads. */
function isUnderWay({ status, blockNumber = 0 }: Task, head: BlockMoment): boolean {
  return status === "pending" || (status !== "failed" && blockNumber > head.number);
}

function findTask({ sender, chain }: Keeper, job: JobRow, attempt: number) {
  return sender.find({ chain, key: toKey(job, attempt) });
}

function toKey({ id }: JobRow, attempt: number): string {
  return `keeper:${id}:${attempt}`;
}
