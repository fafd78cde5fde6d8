import { and, eq, sql } from "drizzle-orm";
import type { Hash } from "viem";
import { getEmailRequestState } from "../../sdk/index.js";
import type { RelayerRefusal } from "../../sdk/recovery/email/relayer.js";
import { isMailAddress } from "../mail/address.js";
import type { Approval } from "./approvals.js";
import { type Context, isFor } from "./context.js";
import { type Letter, writeAccepted, writeVoted } from "./letters.js";
import { charge, nameMailbox } from "./limits.js";
import type { Claims } from "./screen.js";
import { emailInvitations, emailRequests } from "./tables.js";

/** `hints` also ends a loop with a program that does not mark its replies. */
const answersPerDay = { outcomes: 50, hints: 3 };

/** Records what follows from a mined approval, and words the answer. */
export async function recordApproval(
  { db, chains }: Context,
  { invitation, request }: Approval,
  hash: Hash,
): Promise<Letter> {
  if (invitation) {
    await db.update(emailInvitations).set({ hasConsented: true }).where(eq(emailInvitations.id, invitation.id));
    return writeAccepted(invitation, hash);
  }
  await db.update(emailRequests).set({ dueAt: sql`now()` }).where(eq(emailRequests.recoveryHash, request.recoveryHash));
  return writeVoted(request, await getEmailRequestState(chains.get(request.chainId).client, request), hash);
}

/** Shows the app why a guardian's latest message was refused. */
export async function noteRefusal(
  { db }: Context,
  approval: Approval,
  { sender }: Claims,
  refusal: RelayerRefusal | null,
) {
  const { invitation, request } = approval;
  // Once it is accepted, an invitation's code is public, and no longer shows who wrote.
  const isTheirs = invitation
    ? and(eq(emailInvitations.id, invitation.id), eq(emailInvitations.hasConsented, false))
    : and(isFor(emailInvitations, request), eq(emailInvitations.sender, sender));
  // These messages quote the mail, and anyone with the app's key can read this one.
  const isQuoting = refusal !== null && /^(EMAIL_|DKIM_(?!KEY_NOT_TRUSTED))/.test(refusal.code);
  const shown = isQuoting ? { code: refusal.code, message: "The message or its DKIM key was refused." } : refusal;
  await db.update(emailInvitations).set({ refusal: shown }).where(isTheirs);
}

/** Each signature is answered once for each outcome, however often it is delivered. */
export function answerer({ db, mail, inbox }: Context, { sender, messageId }: Claims, signatureHash: Hash) {
  return (kind: keyof typeof answersPerDay, outcome: string, letter: Letter) =>
    db.transaction(async (tx) => {
      if (!isMailAddress(sender)) return;
      const key = `email-answer:${signatureHash}:${outcome}`;
      if (!(await charge(tx, key, { scope: `${kind}:${nameMailbox(sender)}`, perDay: answersPerDay[kind] }))) return;
      await mail.send({ key, to: sender, replyTo: inbox, inReplyTo: messageId, autoReply: true, ...letter }, tx);
    });
}
