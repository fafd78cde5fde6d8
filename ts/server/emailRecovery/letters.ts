import { getAddress, type Hash } from "viem";
import { formatTime } from "../../sdk/errors/formatTime.js";
import {
  type EmailDraft,
  type EmailMode,
  type EmailRecoveryState,
  type EmailRequestState,
  getEmailAcceptanceDraft,
  getEmailVoteDraft,
} from "../../sdk/index.js";
import { nameAccount } from "../../sdk/recovery/email/commands.js";
import type { RelayerRefusal } from "../../sdk/recovery/email/relayer.js";
import { composeMail, type MailPart } from "../mail/composeMail.js";
import type { Target } from "./context.js";
import type { InvitationRow, RequestRow } from "./tables.js";

// No subject here is a command, so an automatic reply that repeats it approves nothing.

export type Letter = { subject: string; text: string; html: string };

const letter = (subject: string, ...parts: MailPart[]): Letter => ({ subject, ...composeMail(parts) });

export function writeInvitation(invitation: InvitationRow, mode: EmailMode, inbox: string): Letter {
  const { ownerName } = invitation;
  const asker = ownerName ? `Someone who gives their name as "${ownerName}"` : "Someone";
  return letter(
    "You are invited to be a recovery guardian",
    `${asker} asks you to be a guardian of ${describe(invitation)}. If they lose their key, you and their other guardians can give the account a new owner, by email.`,
    mode === "dkim"
      ? "Accepting publishes your email address, and the name and headers of your message, on a public blockchain for good. Anyone can then link them to this account."
      : "Your address stays off the blockchain, but its domain is published. This service and its prover see your messages.",
    ...instructions("Accept", getEmailAcceptanceDraft({ ...invitation, to: inbox }), inbox),
    "If you do not know who is asking, ignore this mail.",
  );
}

export function writeVoteRequest(
  request: RequestRow,
  { ownerName }: InvitationRow,
  { delay }: EmailRecoveryState,
  inbox: string,
): Letter {
  const owner = ownerName ? `its owner, "${ownerName}",` : "its owner,";
  return letter(
    "Your vote is requested for an account's recovery",
    `Someone asks to change the owner of ${describe(request)}, of which you are a guardian.`,
    ...describeChange(request),
    `Anyone can make this request, a thief included. Before you vote, reach ${owner} in a way that you trust, and have them confirm the new owner above. If they did not ask, do nothing.`,
    ...instructions("Vote for this recovery", getEmailVoteDraft({ ...request, to: inbox }), inbox),
    `Once enough guardians have voted, the owner changes ${describeDelay(delay)}.`,
  );
}

export function writeAccepted(target: Target, transaction: Hash): Letter {
  return letter(
    "You are now a guardian",
    `You are now a guardian of ${describe(target)}. There is nothing more to do until its owner asks for your help.`,
    `Transaction: ${transaction}`,
  );
}

export function writeVoted(target: Target, { status, readyAt }: EmailRequestState, transaction: Hash): Letter {
  const standings: Partial<Record<typeof status, string>> = {
    voting: "The recovery needs more votes.",
    waiting: `Enough guardians have voted. The owner changes at ${formatTime(readyAt)}, unless the account cancels.`,
    ready: "Enough guardians have voted, and the owner is about to change.",
  };
  return letter(
    "Your vote was counted",
    `Your vote for the recovery of ${describe(target)} was counted. ${standings[status] ?? "The request is now over."}`,
    `Transaction: ${transaction}`,
  );
}

export function writeRefused({ code, message }: RelayerRefusal): Letter {
  return letter(
    "Your message was not counted",
    "Your message was not counted, and changed nothing.",
    `${message} (${code})`,
    "To try again, send a new message from the link in the mail that asked you, and leave its subject as it is.",
  );
}

function instructions(label: string, { mailto, subject }: EmailDraft, inbox: string): MailPart[] {
  return [
    "The link opens a new message. Send it as it is, from the address at which you got this mail. A reply does not count.",
    { link: mailto, label },
    `If the link does not open, write a new message to ${inbox} with exactly this subject:`,
    { code: subject },
  ];
}

/** As the commands name it, so that the account-hiding module's address stays out of the mail. */
function describe(target: Target): string {
  return `the account ${nameAccount(target)} on chain ${target.chainId}`;
}

function describeChange({ newOwner: { value }, oldOwner }: RequestRow): MailPart[] {
  const leaving = oldOwner ? ["The owner who leaves:", { code: getAddress(oldOwner) }] : [];
  if (typeof value === "string") return [...leaving, "The new owner:", { code: value }];
  if ("publicKey" in value) return ["The new owner is the passkey with this public key:", { code: value.publicKey }];
  return [`The new owners, of whom ${value.threshold} must sign:`, ...value.owners.map((code) => ({ code }))];
}

function describeDelay(seconds: number): string {
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60, second: 1 });
  const [unit, size] = units.find(([, length]) => seconds % length === 0) as [string, number];
  if (seconds === 0) return "at once";
  return `after ${seconds / size} ${unit}${seconds === size ? "" : "s"}, unless the account cancels`;
}
