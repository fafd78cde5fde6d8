import { and, eq, isNull } from "drizzle-orm";
import { toFinalizeSocialRecoveryCall } from "../../../sdk/index.js";
import type { ServedChain } from "../../chains/connectChain.js";
import { type Relay, recoveryRelays } from "../tables.js";
import { charge, exclusively, quoteCall, refund } from "./allowances.js";
import { type Context, failed, finalizePurpose, moduleAddress, save, service, startPurpose } from "./context.js";
import { toRefusal } from "./RelayError.js";

const maxAttempts = 3;

/** Hands a recorded request to the sender, if that has not been done. A refusal fails it, and an outage does not. */
export async function sendStart({ db, sender }: Context, chain: ServedChain, relay: Relay): Promise<Relay> {
  const key = startPurpose(relay);
  if (relay.status !== "starting" || relay.transactionHash) return relay;
  // A task that has failed is not sent again, since only one was charged for.
  const task =
    (await sender.find({ chain, key })) ??
    (await sender.submit({ chain, service, key, to: moduleAddress, data: relay.data }).catch(async (error) => {
      const refusal = toRefusal(error);
      if (refusal) {
        await save(db, relay, failed(refusal.message));
        await refund(db, relay, key);
      }
      throw error;
    }));
  // This reopens the record if another replica was refused at the same moment, so that no transaction is left unwatched.
  const sent = { status: "starting", transactionHash: task.transactionHash, error: null, closedAt: null } as const;
  const isUnsent = and(eq(recoveryRelays.id, relay.id), isNull(recoveryRelays.transactionHash));
  await db.update(recoveryRelays).set(sent).where(isUnsent);
  return { ...relay, ...sent };
}

/** For a request whose grace period is over. Sends at most one transaction at a time. */
export async function sendFinalize(context: Context, chain: ServedChain, relay: Relay): Promise<Relay> {
  const { db, sender, settings } = context;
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
  const call = toFinalizeSocialRecoveryCall({ account: relay.account, module: moduleAddress });
  const quote = await quoteCall(context, chain, call.data);
  await exclusively(db, chain.id, (tx) => charge(tx, settings, relay, key, quote));
  await sender.submit({ chain, service, key, ...call }).catch(async (error) => {
    if (toRefusal(error)) await refund(db, relay, key);
    throw error;
  });
  return relay;
}
