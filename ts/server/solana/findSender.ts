import type { Address } from "@solana/kit";
import type { Rules } from "../policies/rules.js";
import { readCreation } from "./rent.js";
import { accountsOf, type Resolved } from "./transactions.js";

/**
 * The account that a policy's rules on senders see. Only one that must sign can be held to a budget. Libraries sort
 * signers by address, so apart from the original fee payer, their order says nothing about which is the user.
 */
export function findSender(rules: Rules, original: Resolved, sponsored: Resolved): Address {
  const { feePayer, signers, instructions } = sponsored;
  const users = original.signers.filter((signer) => signer !== feePayer && signers.includes(signer));
  const created = instructions.filter(readCreation).map((creation) => accountsOf(creation)[1]);
  return (
    users.find((user) => rules.blockedSenders?.includes(user)) ??
    users.find((user) => rules.allowedSenders?.includes(user)) ??
    users.find((user) => !created.includes(user)) ??
    users[0] ??
    feePayer
  );
}
