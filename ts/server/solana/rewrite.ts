import type { Address } from "@solana/kit";
import { refusal } from "./refusal.js";
import { withFunder } from "./rent.js";
import { accountsOf, type Resolved, rebuild } from "./transactions.js";

export interface Rewritten {
  sponsored: Resolved;
  /** The original fee payer, if the instructions still use it. Otherwise it was a placeholder. */
  wallet?: Address;
}

/** Makes `payer` the fee payer and, if it `paysRent`, the funder of each account that an instruction creates. */
export function rewrite(original: Resolved, payer: Address, paysRent: boolean): Rewritten {
  const { feePayer, transaction } = original;
  const signed = original.signers.filter((signer) => signer !== payer && transaction.signatures[signer]);
  // One changed byte would void those signatures.
  if (feePayer === payer && signed.length > 0) return { sponsored: original };

  const instructions = original.instructions.map((each) => (paysRent ? withFunder(each, payer) : each));
  const funders = (list: typeof original.instructions) => list.map((each) => accountsOf(each)[0]).join();
  if (feePayer === payer && funders(instructions) === funders(original.instructions)) return { sponsored: original };

  const sponsored = rebuild(original, payer, instructions);
  const voided = signed.find((signer) => sponsored.signers.includes(signer));
  if (voided) {
    const advice = `Sign after sponsorship, or name ${payer} as the fee payer before signing.`;
    throw refusal("ALREADY_SIGNED", `A new fee payer would void the signature of ${voided}. ${advice}`);
  }
  return { sponsored, wallet: feePayer !== payer && sponsored.signers.includes(feePayer) ? feePayer : undefined };
}
