import { formatTime } from "../../../sdk/errors/formatTime.js";
import type { RecoveryNotice, RecoveryOwner } from "../../../sdk/index.js";
import { composeMail } from "../../mail/composeMail.js";

/** A notice as a mail. It has no link, so that owners learn to distrust a copy that has one. */
export function toMail(notice: RecoveryNotice) {
  const { account, chainId, moduleAddress, newOwner, oldOwner, recoveryHash, transactionHash } = notice;
  const [subject, ...paragraphs] = word(notice, `account ${account} on chain ${chainId}`);
  const facts = [
    newOwner && `New owner: ${describeOwner(newOwner)}`,
    oldOwner && `In place of: ${oldOwner}`,
    recoveryHash && `Request: ${recoveryHash}`,
    `Module: ${moduleAddress}`,
    `Transaction: ${transactionHash}`,
  ];
  return { subject: `${subject}: ${account}`, ...composeMail([...paragraphs, facts.filter(Boolean).join("\n")]) };
}

function word({ type, module, executeAfter }: RecoveryNotice, account: string): [string, ...string[]] {
  const howToCancel =
    "If you did not ask for this, cancel it now from your wallet: the account must call cancelRecovery() on the module below. Then review your guardians.";
  const guardians = module === "social" ? "guardians" : "email guardians";
  switch (type) {
    case "recovery.requested":
      return ["Recovery requested", `One of the ${guardians} of ${account} has approved a new owner.`, howToCancel];
    case "recovery.started":
      return [
        "Recovery started",
        `Enough ${guardians} have approved a new owner for ${account}. Anyone can complete the change from ${formatTime(executeAfter)}.`,
        howToCancel,
      ];
    case "recovery.cancelled":
      return [
        "Recovery cancelled",
        `What the ${guardians} of ${account} had begun up to this transaction is cancelled.`,
      ];
    case "recovery.completed":
      return [
        "Recovery completed",
        `The ${guardians} have given ${account} a new owner.`,
        "This address still gets its alerts, until the new owner removes it.",
      ];
  }
}

function describeOwner(owner: RecoveryOwner): string {
  if (typeof owner === "string") return owner;
  return "owners" in owner ? `any ${owner.threshold} of ${owner.owners.join(", ")}` : `the passkey ${owner.publicKey}`;
}
