import { and, eq, isNull, lt, or, sql } from "drizzle-orm";
import { getAddress, type Hex } from "viem";
import {
  type EmailRecoveryState,
  getEmailAcceptanceDraft,
  getEmailGuardianCommitment,
  type RelayedGuardians,
  type RelayedInvitations,
} from "../../sdk/index.js";
import { requireEmailRecovery } from "../../sdk/recovery/email/state.js";
import { type Context, isFor, nameTarget, type Target } from "./context.js";
import { writeInvitation } from "./letters.js";
import { charge, type Limit, nameMailbox } from "./limits.js";
import { Postponement, Refusal } from "./Refusal.js";
import { emailInvitations, type InvitationRow } from "./tables.js";
import { day, inSeconds } from "./times.js";

export interface Invite extends Target {
  apiKeyId: string;
  invitations: { email: string; code: Hex }[];
  ownerName?: string | undefined;
}

/** An invitation and two reminders, a day apart at least. */
const maxMailings = 3;

/** Mails only addresses that the account has committed to on chain, so each stranger costs a spammer gas. */
export async function invite(
  context: Context,
  { invitations, ownerName, ...target }: Invite,
): Promise<RelayedInvitations> {
  const { db, settings } = context;
  const state = await requireEmailRecovery(context.chains.get(target.chainId).client, target);
  assertServed(context, state);
  const guardians = invitations.map(({ email, code }, index) => {
    const commitment = getEmailGuardianCommitment({ email, code, mode: state.mode });
    const guardian = state.guardians.find((candidate) => candidate.commitment === commitment);
    if (guardian) return { email, code, commitment, hasAccepted: guardian.sender !== undefined };
    throw new Refusal("NOT_INVITED", `The account has not enrolled invitations[${index}] with this address and code.`);
  });

  const results: RelayedInvitations["invitations"] = [];
  for (const { hasAccepted, ...guardian } of guardians) {
    const { commitment, email, code } = guardian;
    const limit = { scope: `invitations:${target.apiKeyId}`, perDay: settings.invitationsPerKey };
    if (!(await charge(db, `${nameTarget(target)}:${commitment}`, limit))) {
      throw new Postponement("DAILY_LIMIT_REACHED", `This API key may invite ${limit.perDay} guardians in a day.`);
    }
    // An acceptance in DKIM mode publishes the code, so after it the caller may be anyone, and names nobody.
    const name = hasAccepted ? null : ownerName;
    const [row] = await db
      .insert(emailInvitations)
      .values({ ...target, ...guardian, sender: email.toLowerCase(), ownerName: name })
      .onConflictDoUpdate({
        target: [
          emailInvitations.chainId,
          emailInvitations.module,
          emailInvitations.account,
          emailInvitations.commitment,
        ],
        set: { checkedAt: sql`now()` },
      })
      .returning();
    const { mailto } = getEmailAcceptanceDraft({ ...target, code, to: context.inbox });
    const delivery = hasAccepted ? "unneeded" : await mailInvitation(context, row as InvitationRow, state);
    results.push({ commitment, delivery, mailto });
  }
  return { ...(await describeGuardians(context, target, state)), invitations: results };
}

export function assertServed({ prove }: Context, { mode }: EmailRecoveryState): void {
  if (mode === "dkim" || prove) return;
  throw new Refusal(
    "NO_PROVER",
    "The account is in ZK mode, and the relayer has no prover. Set MORTISE_ZK_PROVER_URL.",
  );
}

/** All the mail that an address gets without having agreed to it, whoever asks. */
export function unaskedMail({ settings }: Context, email: string): Limit {
  return { scope: `unasked:${nameMailbox(email)}`, perDay: settings.mailsPerMailbox };
}

function mailInvitation(context: Context, { id }: InvitationRow, state: EmailRecoveryState) {
  const { db, mail, inbox } = context;
  const isThis = eq(emailInvitations.id, id);
  return db.transaction(async (tx): Promise<"mailed" | "limited"> => {
    const isRested = or(isNull(emailInvitations.mailedAt), lt(emailInvitations.mailedAt, inSeconds(-day)));
    const [row] = await tx.select().from(emailInvitations).where(and(isThis, isRested)).for("update");
    if (!row) return "mailed";
    const key = `email-invitation:${id}:${row.mailings}`;
    if (row.mailings >= maxMailings || !(await charge(tx, key, unaskedMail(context, row.email)))) return "limited";
    await mail.send({ key, to: row.email, replyTo: inbox, ...writeInvitation(row, state.mode, inbox) }, tx);
    await tx
      .update(emailInvitations)
      .set({ mailings: row.mailings + 1, mailedAt: sql`now()` })
      .where(isThis);
    return "mailed";
  });
}

export async function describeGuardians(
  { db }: Context,
  target: Target,
  { mode, threshold, acceptedWeight, guardians }: EmailRecoveryState,
): Promise<RelayedGuardians> {
  const rows = await db.select().from(emailInvitations).where(isFor(emailInvitations, target));
  return {
    chainId: target.chainId,
    account: getAddress(target.account),
    module: target.module,
    mode,
    threshold,
    acceptedWeight,
    guardians: guardians.map(({ commitment, weight, sender }) => {
      const row = rows.find((candidate) => candidate.commitment === commitment);
      const status = sender ? "accepted" : row?.mailedAt ? "invited" : "uninvited";
      return { commitment, weight, status, isReachable: row !== undefined, refusal: row?.refusal ?? undefined };
    }),
  };
}
