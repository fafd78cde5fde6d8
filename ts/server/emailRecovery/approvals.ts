import { and, eq } from "drizzle-orm";
import {
  type EmailRecoveryState,
  type GuardianEmail,
  getDkimKeyTrust,
  getGuardianEmailCall,
  getZkKeyHash,
  toZkEmailEvidence,
  type ZkProverOutput,
} from "../../sdk/index.js";
import { nameAccount } from "../../sdk/recovery/email/commands.js";
import { hashSender } from "../../sdk/recovery/email/hashSender.js";
import { requireEmailRecovery } from "../../sdk/recovery/email/state.js";
import type { Task } from "../sender/Sender.js";
import { type Context, isFor, nameTarget, type Target } from "./context.js";
import type { ProofRequest } from "./prover.js";
import { Refusal } from "./Refusal.js";
import type { Claims } from "./screen.js";
import { emailInvitations, emailRequests, type InvitationRow, type RequestRow } from "./tables.js";
import { transact } from "./transact.js";

/** What a message would do: accept an invitation, or vote for a request. */
export type Approval =
  { invitation: InvitationRow; request?: undefined } | { invitation?: undefined; request: RequestRow };

/** A guardian's message that has passed its DKIM check. */
export interface Verified {
  email: GuardianEmail;
  eml: Buffer;
  record: string;
  prove(request: ProofRequest): Promise<ZkProverOutput>;
}

/** Several only for an acceptance, where one invitation is enrolled on several chains. */
export async function findApprovals({ db }: Context, { command, code }: Claims): Promise<Approval[]> {
  if (command?.type === "vote") {
    const [request] = await db.select().from(emailRequests).where(eq(emailRequests.recoveryHash, command.recoveryHash));
    return request ? [{ request }] : [];
  }
  if (!command || !code) return [];
  const invitations = await db.select().from(emailInvitations).where(eq(emailInvitations.code, code));
  return invitations
    .filter((invitation) => nameAccount(invitation).toLowerCase() === command.account)
    .map((invitation) => ({ invitation }));
}

/** Sends the approval's transaction, or finds it. The node sees nothing of a message whose sender is no guardian. */
export async function submitApproval(context: Context, approval: Approval, verified: Verified): Promise<Task> {
  const { email, eml, record } = verified;
  const { request, invitation } = approval;
  const target = request ?? invitation;
  if (invitation && invitation.sender !== email.sender) {
    throw invalid("The invitation is for another address. Send the message from the address that was invited.");
  }
  const { client } = context.chains.get(target.chainId);
  const state = await requireEmailRecovery(client, target);
  // The key is part of a vote's purpose, since a guardian votes again once a key is revoked.
  const purpose = request
    ? `vote:${request.recoveryHash}:${hashSender(email.sender)}:${email.key.keyHash}`
    : `accept:${nameTarget(target)}:${state.nonce}:${invitation.commitment}`;

  return transact(context, target, purpose, async () => {
    const { account, module } = target;
    const parameters = { account, module, recoveryData: request?.recoveryData };
    if (request && request.nonce !== state.nonce) {
      throw new Refusal("RECOVERY_NOT_PENDING", "The request is over: it was completed or cancelled.");
    }
    if (invitation) assertOpen(invitation, state);
    if (!state.circuit) {
      if (request && !state.guardians.some(({ sender }) => sender === hashSender(email.sender))) throw noGuardian();
      return getGuardianEmailCall(client, { ...parameters, eml, key: record });
    }

    const guardian = invitation ?? (await findVoter(context, target, state, email.sender));
    const keyHash = getZkKeyHash(email.key);
    if (!(await getDkimKeyTrust(client, { ...parameters, domain: email.domain, keyHash })).isTrusted) {
      throw new Refusal("DKIM_KEY_NOT_TRUSTED", `The account does not trust the key ${keyHash} for ${email.domain}.`);
    }
    const inputs = { circuit: state.circuit, eml: eml.toString("base64"), modulus: email.key.modulus };
    const zkEvidence = toZkEmailEvidence(await verified.prove({ ...inputs, code: guardian.code }));
    if (zkEvidence.command !== email.command || zkEvidence.accountSalt !== guardian.commitment) {
      const problem = "The proof is for another command or address. Letter case in the address must be as invited.";
      throw new Refusal("PROOF_MISMATCH", problem);
    }
    return getGuardianEmailCall(client, { ...parameters, zkEvidence });
  });
}

function assertOpen(invitation: InvitationRow, { guardians }: EmailRecoveryState): void {
  const guardian = guardians.find(({ commitment }) => commitment === invitation.commitment);
  if (!guardian) throw invalid("The account has withdrawn this invitation.");
  if (guardian.sender) throw new Refusal("ALREADY_ACCEPTED", "You have already accepted, and are a guardian.");
}

/** A mailbox that was removed and invited again has two invitations here, of which the chain knows one. */
async function findVoter({ db }: Context, target: Target, { guardians }: EmailRecoveryState, sender: string) {
  const invitations = await db
    .select()
    .from(emailInvitations)
    .where(and(isFor(emailInvitations, target), eq(emailInvitations.sender, sender)));
  const accepted = guardians.filter((guardian) => guardian.sender).map(({ commitment }) => commitment);
  const voter = invitations.find(({ commitment }) => accepted.includes(commitment));
  if (!voter) throw noGuardian();
  return voter;
}

function noGuardian(): Refusal {
  return invalid("The relayer knows of no invitation from the account that this address has accepted.");
}

function invalid(message: string): Refusal {
  return new Refusal("RECOVERY_INVALID_APPROVAL", message);
}
