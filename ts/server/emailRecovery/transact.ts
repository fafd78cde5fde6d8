import type { Task } from "../sender/Sender.js";
import type { Call } from "../sender/transactions.js";
import { type Context, nameTarget, type Target } from "./context.js";
import { charge } from "./limits.js";
import { Postponement, Refusal } from "./Refusal.js";

/** A call that passes its simulation and reverts when mined still costs gas. */
const maxReverts = 3;
/** Enough for 32 guardians to accept and to vote twice. */
const transactionsPerAccount = 100;

/**
 * The one transaction for a purpose, which is sent if there is none. Naming the purpose and not the message makes
 * every copy of a mail, every second mail and every replica meet at the same task.
 */
export async function transact(
  { db, chains, sender, settings }: Context,
  target: Target & { apiKeyId: string },
  purpose: string,
  getCall: () => Promise<Call>,
): Promise<Task> {
  const chain = chains.get(target.chainId);
  for (let attempt = 0; attempt < maxReverts; attempt++) {
    const key = `email:${purpose}:${attempt}`;
    const findLive = async () => {
      const task = await sender.find({ chain, key });
      return task?.status === "failed" ? undefined : task;
    };
    const submit = async () => {
      const { to, data } = await getCall();
      const byKey = { scope: `transactions:${target.apiKeyId}`, perDay: settings.transactionsPerKey };
      const byAccount = { scope: `transactions:${nameTarget(target)}`, perDay: transactionsPerAccount };
      if (!(await charge(db, `${chain.id}:${key}`, byKey, byAccount))) {
        throw new Postponement("DAILY_LIMIT_REACHED", "The app or the account has had its transactions for the day.");
      }
      return sender.submit({ chain, service: "email", key, to, data });
    };
    const task =
      (await findLive()) ??
      (await submit().catch(async (error) => {
        // Another replica's transaction may be the very reason why the call is refused now.
        const rival = await findLive();
        if (rival) return rival;
        throw error;
      }));
    if (task.status !== "reverted") return task;
  }
  throw new Refusal("RECOVERY_REFUSED", `The transaction reverted ${maxReverts} times, so the relayer gave it up.`);
}
