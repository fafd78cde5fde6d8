import { eq } from "drizzle-orm";
import { keccak256 } from "viem";
import { readGuardianEmail } from "../../sdk/index.js";
import type { RelayerRefusal } from "../../sdk/recovery/email/relayer.js";
import { type Approval, findApprovals, submitApproval, type Verified } from "./approvals.js";
import { authenticate, isAddressedTo } from "./authenticate.js";
import { type Context, nameTarget } from "./context.js";
import { writeRefused } from "./letters.js";
import { answerer, noteRefusal, recordApproval } from "./outcomes.js";
import { explainFailure, Refusal, toRefusal } from "./Refusal.js";
import { type Claims, screen } from "./screen.js";
import { emailMessages, type MessageRow } from "./tables.js";
import { day } from "./times.js";

/** `mined` waits only for its block to be final. */
type Progress = "done" | "mined" | "pending";

/** Long enough for a spent daily budget to come back. */
const patienceSeconds = 2 * day;

/** The message belongs in the lane that may wait for the prover. */
export class NeedsProof extends Error {}

export function isOverdue({ receivedAt }: MessageRow): boolean {
  return Date.now() - receivedAt.getTime() > 1000 * patienceSeconds;
}

/** Verifies, submits and answers a message, as far as is possible now. Throws if it should be tried again later. */
export async function handle(context: Context, message: MessageRow): Promise<Progress> {
  const eml = Buffer.from(message.raw, "base64");
  const claims = screen(eml);
  if (!claims) return "done";
  const approvals = await findApprovals(context, claims);

  const authentic = await authenticate(context, message, eml).catch(async (error) => {
    const refusal = toRefusal(error);
    if (!refusal) throw error;
    // From may be forged, so nobody is answered. But the code shows that the writer read the invitation, so the app is told.
    for (const approval of approvals) if (approval.invitation) await noteRefusal(context, approval, claims, refusal);
    context.messages.inc({ outcome: "unverified" });
  });
  if (!authentic) return "done";
  const { signed, record } = authentic;
  const answer = answerer(context, claims, keccak256(signed.signature));

  if (approvals.length === 0) {
    const isAnswered = claims.command !== undefined || isAddressedTo(context.inbox, signed);
    if (isAnswered) await answer("hints", "unknown", writeRefused(explainUnknown(claims)));
    context.messages.inc({ outcome: isAnswered ? "refused" : "ignored" });
    return "done";
  }

  const advance = async (approval: Approval): Promise<Progress> => {
    const target = approval.request ?? approval.invitation;
    try {
      const email = await readGuardianEmail({ eml, key: record });
      const task = await submitApproval(context, approval, { email, eml, record, prove: proverOf(context, message) });
      if (task.status !== "confirmed") return "pending";
      await noteRefusal(context, approval, claims, null);
      await answer(
        "outcomes",
        `${nameTarget(target)}:counted`,
        await recordApproval(context, approval, task.transactionHash),
      );
      if (!task.final) return "mined";
      context.messages.inc({ outcome: approval.request ? "voted" : "accepted" });
    } catch (error) {
      const givesUp = isOverdue(message) && !(error instanceof NeedsProof);
      const refusal = toRefusal(error) ?? (givesUp ? explainFailure(error) : undefined);
      if (!refusal) throw error;
      await noteRefusal(context, approval, claims, refusal);
      const kind = refusal.code === "EMAIL_IS_RESPONSE" ? "hints" : "outcomes";
      // It may be this very message that was accepted, and answered.
      const outcome = refusal.code === "ALREADY_ACCEPTED" ? "counted" : "refused";
      await answer(kind, `${nameTarget(target)}:${outcome}`, writeRefused(refusal));
      context.messages.inc({ outcome: "refused" });
    }
    return "done";
  };

  // One chain's outage must not keep an acceptance from the others.
  const results = await Promise.allSettled(approvals.map(advance));
  const steps = results.map((result) => {
    if (result.status === "rejected") throw result.reason;
    return result.value;
  });
  return steps.find((step) => step === "pending") ?? steps.find((step) => step === "mined") ?? "done";
}

function explainUnknown({ command }: Claims): RelayerRefusal {
  if (!command) return { code: "EMAIL_NOT_A_COMMAND", message: "Its subject is no command. A reply approves nothing." };
  const what = command.type === "vote" ? "recovery request" : "invitation";
  return { code: "RECOVERY_INVALID_APPROVAL", message: `The relayer knows of no such ${what}.` };
}

/** A proof is kept with its message, so a transaction that has to wait costs no second one. */
function proverOf({ db, prove }: Context, { id, lane, proofs }: MessageRow): Verified["prove"] {
  return async (request) => {
    const kept = proofs[request.circuit];
    if (kept) return kept;
    if (!prove) throw new Refusal("NO_PROVER", "The account is in ZK mode, and this relayer has no prover.");
    if (lane !== "proofs") throw new NeedsProof();
    const proof = await prove(request);
    proofs[request.circuit] = proof;
    await db.update(emailMessages).set({ proofs }).where(eq(emailMessages.id, id));
    return proof;
  };
}
