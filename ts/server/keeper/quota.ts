import { and, eq } from "drizzle-orm";
import type { BlockMoment } from "../chains/followLogs.js";
import type { Keeper } from "./context.js";
import { type JobRow, keeperRuns } from "./tables.js";

const secondsPerDay = 86_400;
const dayOf = ({ timestamp }: BlockMoment) => Math.floor(timestamp / secondsPerDay);

export const startOfNextDay = (at: BlockMoment) => (dayOf(at) + 1) * secondsPerDay;

export async function hasRunsLeft({ db, settings }: Keeper, { chainId, account }: JobRow, at: BlockMoment) {
  const isToday = and(eq(keeperRuns.chainId, chainId), eq(keeperRuns.account, account), eq(keeperRuns.day, dayOf(at)));
  return (await db.$count(keeperRuns, isToday)) < settings.runsPerAccount;
}

/** Counts the job's present attempt, once. */
export async function countRun({ db }: Keeper, { id, attempt, chainId, account }: JobRow, at: BlockMoment) {
  await db
    .insert(keeperRuns)
    .values({ jobId: id, attempt, chainId, account, day: dayOf(at) })
    .onConflictDoNothing();
}
