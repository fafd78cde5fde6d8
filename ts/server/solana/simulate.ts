import { z } from "zod";
import { programs } from "./programs.js";
import { refusal } from "./refusal.js";
import type { Simulation, SolanaNode } from "./SolanaNode.js";
import { accountsOf, type Resolved } from "./transactions.js";

const shownLogLines = 20;

const payerBelowRent = z.object({ InsufficientFundsForRent: z.object({ account_index: z.literal(0) }) });
/** The System program's error 1, which the Associated Token program passes on. */
const sourceTooPoor = z.object({ InstructionError: z.tuple([z.int(), z.object({ Custom: z.literal(1) })]) });
const spendingPrograms: string[] = [programs.system, programs.associatedToken];

export function expired() {
  return refusal("TRANSACTION_EXPIRED", "Its blockhash is not a recent one of this chain, nor its durable nonce.");
}

/** Refuses a transaction that would fail, as the payer would still be charged its fee. */
export async function simulate(node: SolanaNode, sponsored: Resolved): Promise<Simulation> {
  const simulation = await node.simulate(sponsored.base64);
  const { err, logs, innerInstructions } = simulation;
  if (err === "BlockhashNotFound") throw expired();
  if (isPayerShort(err, sponsored)) {
    const problem = "The fee payer has too little SOL for this transaction.";
    throw refusal("FEE_PAYER_UNDERFUNDED", `${problem} The server's operator must add some.`);
  }
  if (err !== null) {
    const details = { err, logs: logs?.slice(-shownLogLines) };
    throw refusal("SIMULATION_FAILED", `The transaction would fail with ${JSON.stringify(err)}.`, details);
  }
  if (!innerInstructions) throw node.unavailable("Its simulations show no inner instructions.");
  return simulation;
}

function isPayerShort(err: Simulation["err"], { feePayer, instructions }: Resolved): boolean {
  if (err === "AccountNotFound" || err === "InsufficientFundsForFee") return true;
  if (payerBelowRent.safeParse(err).success) return true;
  const failed = instructions[sourceTooPoor.safeParse(err).data?.InstructionError[0] ?? -1];
  return failed !== undefined && spendingPrograms.includes(failed.programAddress) && accountsOf(failed)[0] === feePayer;
}
