import { and, eq, inArray, isNull, lte, or, sql } from "drizzle-orm";
import type { ServedChain } from "../../chains/connectChain.js";
import { type Relay, recoveryRelays as relays } from "../tables.js";
import { type Context, failed, save } from "./context.js";
import { observe } from "./observe.js";
import { explain, toRefusal } from "./RelayError.js";
import { sendFinalize, sendStart } from "./send.js";

const relaysPerRun = 100;
/** A request in its grace period is looked at this often, and as soon as the chain's time ends that period. */
const restMs = 300_000;
const longestBackOffMs = 600_000;
/** How long past the grace period the relayer keeps trying. */
const patienceSeconds = 30 * 86_400;

/** Moves each open request on, the longest neglected first. */
export async function tend(context: Context, chain: ServedChain, signal: AbortSignal): Promise<void> {
  const { db } = context;
  const isOpen = and(eq(relays.chainId, chain.id), isNull(relays.closedAt));
  if ((await db.select({ id: relays.id }).from(relays).where(isOpen).limit(1)).length === 0) return;

  const now = Number((await chain.client.getBlock()).timestamp);
  const hasRipened = and(
    inArray(relays.status, ["waiting", "finalizing"]),
    eq(relays.failures, 0),
    sql`(${relays.start} ->> 'executeAfter')::bigint <= ${now}`,
  );
  const due = await db
    .select()
    .from(relays)
    .where(and(isOpen, or(lte(relays.checkAt, new Date()), hasRipened)))
    .orderBy(relays.checkAt)
    .limit(relaysPerRun);
  for (const relay of due) {
    if (signal.aborted) return;
    await advance(context, chain, relay).catch((error) => backOff(context, relay, error, now));
  }
}

async function advance(context: Context, chain: ServedChain, known: Relay): Promise<void> {
  let relay = await observe(context, chain, await sendStart(context, chain, known));
  if (relay.status === "finalizing") relay = await sendFinalize(context, chain, relay);
  const isAtRest = relay.status === "waiting" && relay.start?.isFinal;
  const error = relay.status === "failed" ? relay.error : null;
  await save(context.db, relay, { failures: 0, error, checkAt: new Date(Date.now() + (isAtRest ? restMs : 0)) });
}

async function backOff({ db, logger }: Context, relay: Relay, err: unknown, now: number): Promise<void> {
  logger.warn({ err, taskId: relay.id }, "a recovery could not be moved on");
  const error = explain(err)?.message ?? "The server failed, and will try again.";
  if (toRefusal(err) && relay.start && now > relay.start.executeAfter + patienceSeconds) {
    await save(db, relay, failed(`The relayer gave up, but anyone can still call finalizeRecovery. ${error}`));
    return;
  }
  const checkAt = new Date(Date.now() + Math.min(2000 * 2 ** relay.failures, longestBackOffMs));
  await save(db, relay, { error, failures: relay.failures + 1, checkAt });
}
