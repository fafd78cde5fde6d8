import { count, desc, eq, inArray } from "drizzle-orm";
import { sha256 } from "viem";
import type { IncomingMail } from "../mail/Mail.js";
import { findApprovals } from "./approvals.js";
import type { Context } from "./context.js";
import { isDoubtful } from "./inbox.js";
import { type Claims, screen } from "./screen.js";
import { emailInvitations, emailMessages } from "./tables.js";

const maxWaiting = 5000;

/** Stores a message that may be a guardian's. Anything else is dropped unanswered, before it costs a DNS look-up. */
export async function receive(context: Context, { raw, envelopeFrom }: IncomingMail) {
  const { db, messages } = context;
  // An empty envelope sender marks a bounce.
  const claims = envelopeFrom === "" ? undefined : screen(raw);
  if (!claims || !(await isExpected(context, claims))) return messages.inc({ outcome: "ignored" });

  const [{ waiting = 0 } = {}] = await db.select({ waiting: count() }).from(emailMessages);
  // The sending server is told to try again later.
  if (waiting >= maxWaiting && !(await makeRoom(context))) throw new Error("The email relayer's queue is full.");
  await db
    .insert(emailMessages)
    .values({ id: sha256(raw), raw: raw.toString("base64") })
    .onConflictDoNothing();
}

/** Drops the message whose key has failed to be looked up most often, if there is one. */
async function makeRoom({ db, messages }: Context): Promise<boolean> {
  const { id, failures } = emailMessages;
  const worst = db
    .select({ id })
    .from(emailMessages)
    .where(isDoubtful)
    .orderBy(desc(failures))
    .limit(1)
    .for("update", { skipLocked: true });
  const dropped = await db.delete(emailMessages).where(inArray(id, worst)).returning({ id });
  messages.inc({ outcome: "unverified" }, dropped.length);
  return dropped.length > 0;
}

async function isExpected(context: Context, claims: Claims): Promise<boolean> {
  const invited = await context.db
    .select({ id: emailInvitations.id })
    .from(emailInvitations)
    .where(eq(emailInvitations.sender, claims.sender))
    .limit(1);
  return invited.length > 0 || (await findApprovals(context, claims)).length > 0;
}
