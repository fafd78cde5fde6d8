import { and, asc, eq, lt } from "drizzle-orm";
import type { Backend } from "../../backend.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Sender } from "../../sender/Sender.js";
import { deployAccount } from "./deployAccount.js";
import { type Head, refresh } from "./refresh.js";
import { inSeconds, isScheduled, updateCall } from "./rows.js";
import { recheckSeconds, type Submitter } from "./Submitter.js";
import { type CallRow, calls } from "./tables.js";

const callsPerRun = 200;
const callsAtOnce = 10;

export interface Context extends Pick<Backend, "db" | "logger"> {
  submitter: Submitter;
  sender: Sender | undefined;
}

/** Takes a chain's calls a step towards their end, those that have waited longest first. */
export async function advance(context: Context, chain: ServedChain, signal: AbortSignal): Promise<void> {
  const { db, logger } = context;
  const startedAt = new Date();
  for (let done = 0; done < callsPerRun && !signal.aborted; done += callsAtOnce) {
    const due = await db
      .select()
      .from(calls)
      .where(and(eq(calls.chainId, chain.id), lt(calls.dueAt, startedAt)))
      .orderBy(asc(calls.dueAt))
      .limit(callsAtOnce);
    if (due.length === 0) return;

    const head = await chain.client.getBlock();
    await Promise.all(
      due.map((call) =>
        advanceCall(context, chain, call, head).catch((err) => {
          logger.warn({ err, chainId: chain.id, userOpHash: call.hash }, "call postponed");
          return postpone(context, call);
        }),
      ),
    );
  }
}

async function advanceCall(context: Context, chain: ServedChain, stored: CallRow, head: Head): Promise<void> {
  const { db, submitter, sender } = context;
  const call = await refresh(db, chain, stored, head);
  if (!call.dueAt) return;
  if (call.outcome || call.nonceUsedAt !== null) return postpone(context, call);

  const submission = await submitter.submitAgain(chain, call);
  if (submission?.result === "held" && sender) await deployAccount(db, sender, chain, call);
}

async function postpone({ db }: Context, call: CallRow): Promise<void> {
  await updateCall(db, call, { dueAt: inSeconds(recheckSeconds) }, isScheduled);
}
