import { randomUUID } from "node:crypto";
import { and, eq } from "drizzle-orm";
import type { BlockMoment } from "../chains/followLogs.js";
import type { Keeper } from "./context.js";
import { type JobRow, keeperRuns } from "./tables.js";

type Counted = Pick<JobRow, "id" | "attempt" | "chainId" | "account">;

const secondsPerDay = 86_400;
const dayOf = ({ timestamp }: BlockMoment) => Math.floor(timestamp / secondsPerDay);

export const startOfNextDay = (at: BlockMoment) => (dayOf(at) + 1) * secondsPerDay;

export async function hasRunsLeft({ db, settings }: Keeper, { chainId, account }: JobRow, at: BlockMoment) {
  const isToday = and(eq(keeperRuns.chainId, chainId), eq(keeperRuns.account, account), eq(keeperRuns.day, dayOf(at)));
  return (await db.$count(keeperRuns, isToday)) < settings.runsPerAccount;
}

/** Counts the job's present attempt, once. */
export async function countRun({ db }: Keeper, { id, attempt, chainId, account }: Counted, at: BlockMoment) {
  await db
    .insert(keeperRuns)
    .values({ jobId: id, attempt, chainId, account, day: dayOf(at) })
    .onConflictDoNothing();
}

/** A store is none of the job's attempts, so it has an id of its own. */
export function countStore(keeper: Keeper, { chainId, account }: JobRow, at: BlockMoment) {
  return countRun(keeper, { id: randomUUID(), attempt: 0, chainId, account }, at);
}
