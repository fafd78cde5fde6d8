import { and, eq, isNull } from "drizzle-orm";
import type { Hex } from "viem";
import { toFinalizeSocialRecoveryCall } from "../../../sdk/index.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import type { Task } from "../../sender/Sender.js";
import { type Relay, recoveryRelays } from "../tables.js";
import { charge, refund } from "./allowances.js";
import { type Context, failed, finalizePurpose, moduleAddress, save, service, startPurpose } from "./context.js";
import { observe } from "./observe.js";
import { toRefusal } from "./RelayError.js";

const maxAttempts = 3;

/** Hands a recorded request to the sender, if that has not been done. A refusal fails it, and an outage does not. */
export async function sendStart(context: Context, chain: ServedChain, relay: Relay): Promise<Relay> {
  const { db, sender } = context;
  const key = startPurpose(relay);
  if (relay.status !== "starting" || relay.transactionHash) return relay;
  let task: Task;
  try {
    // A task that has failed is not sent again, since only one was charged for.
    task = (await sender.find({ chain, key })) ?? (await submit(context, chain, relay, key, relay.data));
  } catch (error) {
    const refusal = toRefusal(error);
    if (!refusal) throw error;
    await refund(db, relay, key);
    // The call also reverts if someone else has sent the same signatures since they were recorded.
    const seen = await observe(context, chain, relay);
    if (seen.transactionHash) return seen;
    await save(db, relay, failed(refusal.message));
    throw error;
  }
  // This reopens the record if another replica was refused at the same moment, so that no transaction is left unwatched.
  const sent = { status: "starting", transactionHash: task.transactionHash, error: null, closedAt: null } as const;
  const isUnsent = and(eq(recoveryRelays.id, relay.id), isNull(recoveryRelays.transactionHash));
  await db.update(recoveryRelays).set(sent).where(isUnsent);
  return { ...relay, ...sent };
}

/** For a request whose grace period is over. Sends at most one transaction at a time. */
export async function sendFinalize(context: Context, chain: ServedChain, relay: Relay): Promise<Relay> {
  const { db, sender } = context;
  const key = finalizePurpose(relay);
  const task = await sender.find({ chain, key });
  if (task) {
    if (!task.final || task.status === "confirmed") return relay;
    // `observe` decides the outcome first, since somebody else's transaction may have ended the recovery.
    return save(db, relay, { attempts: relay.attempts + 1 });
  }
  if (relay.attempts >= maxAttempts) {
    return save(db, relay, failed(`Finalizing failed ${maxAttempts} times. Anyone can still call finalizeRecovery.`));
  }
  const { data } = toFinalizeSocialRecoveryCall({ account: relay.account, module: moduleAddress });
  await submit(context, chain, relay, key, data);
  return relay;
}

function submit({ sender, settings }: Context, chain: ServedChain, relay: Relay, key: string, data: Hex) {
  const authorize = (tx: Database, worstCost: bigint) => charge(tx, settings, relay, key, worstCost);
  return sender.submit({ chain, service, key, to: moduleAddress, data, authorize });
}
