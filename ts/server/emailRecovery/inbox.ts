import { and, eq, inArray, lte, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import type { Context } from "./context.js";
import { handle, isOverdue, NeedsProof } from "./handle.js";
import { explainFailure } from "./Refusal.js";
import { emailMessages, type MessageRow } from "./tables.js";
import { backOff, inSeconds, minute } from "./times.js";

type Lane = MessageRow["lane"];

const batchSizes = { inbox: 20, proofs: 2 };
/** Only saves work: every step may be repeated. */
const leaseSeconds = 15;

/** Its key could not be looked up. Anyone with a broken name server can send such mail, so it gives way to all other. */
export const isDoubtful = sql`(${emailMessages.record} is null and ${emailMessages.failures} > 0)`;

/** Takes each message that is due one step further. */
export async function readInbox(context: Context, lane: Lane): Promise<void> {
  const { db, settings } = context;
  const due = db
    .select({ id: emailMessages.id })
    .from(emailMessages)
    .where(and(eq(emailMessages.lane, lane), lte(emailMessages.dueAt, sql`now()`)))
    .orderBy(isDoubtful, emailMessages.dueAt)
    .limit(batchSizes[lane])
    .for("update", { skipLocked: true });
  const dueAt = inSeconds(leaseSeconds + (lane === "proofs" ? settings.proverTimeoutMs / 1000 : 0));
  const batch = await db.update(emailMessages).set({ dueAt }).where(inArray(emailMessages.id, due)).returning();
  const results = await Promise.allSettled(batch.map((message) => tend(context, message)));
  for (const result of results) if (result.status === "rejected") throw result.reason;
}

async function tend(context: Context, message: MessageRow): Promise<void> {
  const { db, logger, messages } = context;
  const isThis = eq(emailMessages.id, message.id);
  const update = (values: PgUpdateSetSource<typeof emailMessages>) =>
    db.update(emailMessages).set(values).where(isThis);
  try {
    const progress = await handle(context, message);
    if (progress === "done") await db.delete(emailMessages).where(isThis);
    else await update({ lane: "inbox", failures: 0, dueAt: inSeconds(progress === "mined" ? minute : 0) });
  } catch (err) {
    if (err instanceof NeedsProof) return void (await update({ lane: "proofs", dueAt: inSeconds(0) }));
    logger.warn({ err, reason: explainFailure(err).code }, "guardian's message postponed");
    messages.inc({ outcome: "postponed" });
    if (isOverdue(message)) await db.delete(emailMessages).where(isThis);
    else await update({ failures: message.failures + 1, dueAt: inSeconds(backOff(message.failures)) });
  }
}
