import { and, eq, lte, sql } from "drizzle-orm";
import type { BlockMoment } from "../chains/followLogs.js";
import type { Keeper } from "./context.js";
import { discover } from "./discover.js";
import { look } from "./look.js";
import { keeperJobs } from "./tables.js";

/** Reads the new logs, then looks at the jobs whose turn it is. */
export async function runPass(keeper: Keeper, signal: AbortSignal): Promise<void> {
  const head = await discover(keeper, signal);
  if (!head) return;
  for (const { id } of await chooseDue(keeper, head)) {
    if (signal.aborted) return;
    await look(keeper, id, head);
  }
}

/** Kinds take turns. Within a kind accounts take turns, and within an account the job that has waited longest is first. */
function chooseDue({ db, chain, settings }: Keeper, head: BlockMoment) {
  const { id, kind, account, checkAt, lookedAt, chainId, seenBlock } = keeperJobs;
  const due = db
    .select({
      id,
      kind,
      place: sql`row_number() over (order by ${checkAt}, ${lookedAt})`.as("place"),
      round: sql`row_number() over (partition by ${kind}, ${account} order by ${checkAt}, ${lookedAt})`.as("round"),
    })
    .from(keeperJobs)
    .where(and(eq(chainId, chain.id), lte(checkAt, head.timestamp), lte(seenBlock, head.number)))
    .as("due");
  return db
    .select({ id: due.id })
    .from(due)
    .orderBy(sql`row_number() over (partition by ${due.kind} order by ${due.round}, ${due.place})`, sql`${due.place}`)
    .limit(settings.jobsPerPass);
}
