import { desc, eq, sql } from "drizzle-orm";
import { type Address, getAddress, type Hash, numberToHex } from "viem";
import { emailRecoveryModuleAbi as abi } from "../../bindings/abis.js";
import {
  type EmailRecoveryState,
  getEmailRequestState,
  getEmailVoteDraft,
  prepareEmailRecovery,
  type RecoveryOwner,
  type RelayedEmailRequest,
} from "../../sdk/index.js";
import { getModuleAddress } from "../../sdk/recovery/email/module.js";
import { requireEmailRecovery } from "../../sdk/recovery/email/state.js";
import { type Context, isFor, nameTarget, type Target } from "./context.js";
import { assertServed, unaskedMail } from "./invitations.js";
import { writeVoteRequest } from "./letters.js";
import { charge } from "./limits.js";
import { observe } from "./observe.js";
import { Postponement, Refusal } from "./Refusal.js";
import { emailInvitations, emailRequests, type RequestRow } from "./tables.js";

export interface Petition extends Target {
  apiKeyId: string;
  newOwner: RecoveryOwner;
  oldOwner?: Address | undefined;
  salt?: Hash | undefined;
}

const maxDefaultSalts = 8;
const listLength = 20;

/** Anyone may ask, since an owner who has lost the key can prove nothing. */
export async function requestVotes(context: Context, petition: Petition): Promise<RelayedEmailRequest> {
  const { db, chains, settings } = context;
  const { chainId, module, account, apiKeyId, newOwner, oldOwner } = petition;
  const { client, confirmations } = chains.get(chainId);
  const openBlock = Math.max(0, Number(await client.getBlockNumber()) - confirmations);
  const state = await requireEmailRecovery(client, petition);
  assertServed(context, state);
  const { recoveryHash, recoveryData, command } = await prepare(context, petition);
  if ((await requireEmailRecovery(client, petition)).nonce !== state.nonce) {
    throw new Refusal("RECOVERY_NOT_PENDING", "The account changed its recovery settings just now. Ask again.");
  }

  const limit = { scope: `requests:${apiKeyId}`, perDay: settings.requestsPerKey };
  if (!(await charge(db, recoveryHash, limit))) {
    throw new Postponement("DAILY_LIMIT_REACHED", `This API key may open ${limit.perDay} requests in a day.`);
  }
  const details = { recoveryHash, recoveryData, command, newOwner: { value: newOwner }, oldOwner, nonce: state.nonce };
  const [row] = await db
    .insert(emailRequests)
    .values({ chainId, module, account, apiKeyId, ...details, openBlock, dueAt: sql`now()` })
    .onConflictDoUpdate({ target: emailRequests.recoveryHash, set: { dueAt: sql`now()`, askedAt: sql`now()` } })
    .returning();
  const asked = await askGuardians(context, row as RequestRow, state);
  return describeRequest(context, { ...(row as RequestRow), asked });
}

/** Without a salt, takes the first whose request has not expired, so that asking again opens no second request. */
async function prepare({ chains }: Context, petition: Petition) {
  const { client } = chains.get(petition.chainId);
  const defaults = Array.from({ length: maxDefaultSalts }, (_, index) => numberToHex(index, { size: 32 }));
  for (const salt of petition.salt ? [petition.salt] : defaults) {
    const request = await prepareEmailRecovery(client, { ...petition, salt });
    const { status } = await getEmailRequestState(client, request);
    if (status !== "expired" && status !== "cleared") return request;
  }
  throw new Refusal("RECOVERY_REQUEST_LAPSED", "This request has expired. Ask again with a new salt.");
}

/** A guardian at their limit is skipped, and the request stands: a stranger's requests must not shut out the owner's. */
async function askGuardians(context: Context, request: RequestRow, state: EmailRecoveryState): Promise<Hash[]> {
  const { db, mail, inbox, settings } = context;
  const isThis = eq(emailRequests.recoveryHash, request.recoveryHash);
  const invitations = await db.select().from(emailInvitations).where(isFor(emailInvitations, request));
  const asked: Hash[] = [];
  for (const invitation of invitations) {
    const { id, commitment, email, hasConsented } = invitation;
    const hasAccepted = state.guardians.some((guardian) => guardian.commitment === commitment && guardian.sender);
    if (!hasAccepted) continue;
    // The outbox remembers a key for longer than a request without votes is kept, so the key names this asking.
    const key = `email-vote:${request.recoveryHash}:${id}:${request.askedAt.getTime()}`;
    const own = { scope: `votes:${nameTarget(request)}:${commitment}`, perDay: settings.mailsPerMailbox };
    const wasAsked = await db.transaction(async (tx) => {
      const [row] = await tx.select({ asked: emailRequests.asked }).from(emailRequests).where(isThis).for("update");
      if (row?.asked.includes(commitment)) return true;
      if (!row || !(await charge(tx, key, hasConsented ? own : unaskedMail(context, email)))) return false;
      await mail.send({ key, to: email, replyTo: inbox, ...writeVoteRequest(request, invitation, state, inbox) }, tx);
      await tx
        .update(emailRequests)
        .set({ asked: [...row.asked, commitment] })
        .where(isThis);
      return true;
    });
    if (wasAsked) asked.push(commitment);
  }
  return asked;
}

export async function findRequest(context: Context, recoveryHash: Hash): Promise<RelayedEmailRequest | undefined> {
  const [row] = await context.db.select().from(emailRequests).where(eq(emailRequests.recoveryHash, recoveryHash));
  return row && describeRequest(context, row);
}

export async function listRequests(context: Context, target: Target): Promise<RelayedEmailRequest[]> {
  const rows = await context.db
    .select()
    .from(emailRequests)
    .where(isFor(emailRequests, target))
    .orderBy(desc(emailRequests.askedAt))
    .limit(listLength);
  return Promise.all(rows.map((row) => describeRequest(context, row)));
}

async function describeRequest({ chains, inbox }: Context, row: RequestRow): Promise<RelayedEmailRequest> {
  const { chainId, module, account, recoveryHash, recoveryData, command } = row;
  const chain = chains.get(chainId);
  const { guardians, ...progress } = await observe(chain, row);
  const hasVoted = (commitment: Hash) =>
    chain.client.readContract({
      address: getModuleAddress(row),
      abi,
      functionName: "hasGuardianVoted",
      args: [account, recoveryHash, commitment],
    });
  return {
    ...{ chainId, module, account: getAddress(account), recoveryHash, recoveryData, command },
    newOwner: row.newOwner.value,
    oldOwner: row.oldOwner ? getAddress(row.oldOwner) : undefined,
    mailto: getEmailVoteDraft({ command, to: inbox }).mailto,
    ...progress,
    refusal: (progress.status === "ready" && row.refusal) || undefined,
    guardians: await Promise.all(
      guardians.map(async ({ commitment, weight }) => ({
        commitment,
        weight,
        wasAsked: row.asked.includes(commitment),
        hasVoted: progress.weight > 0 && (await hasVoted(commitment)),
      })),
    ),
  };
}
