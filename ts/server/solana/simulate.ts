import { refusal } from "./refusal.js";
import type { Simulation, SolanaNode } from "./SolanaNode.js";
import type { Resolved } from "./transactions.js";

const shownLogLines = 20;

export function expired() {
  return refusal("TRANSACTION_EXPIRED", "Its blockhash is not a recent one of this chain, nor its durable nonce.");
}

export function underfunded() {
  return refusal("FEE_PAYER_UNDERFUNDED", "The fee payer has too little SOL. The server's operator must add some.");
}

/** Refuses a transaction that would fail, as the payer would still be charged its fee. */
export async function simulate(node: SolanaNode, { base64 }: Resolved): Promise<Simulation> {
  const simulation = await node.simulate(base64);
  const { err, logs, innerInstructions } = simulation;
  if (err === "BlockhashNotFound") throw expired();
  if (err === "AccountNotFound" || err === "InsufficientFundsForFee") throw underfunded();
  if (err !== null) {
    const details = { err, logs: logs?.slice(-shownLogLines) };
    throw refusal("SIMULATION_FAILED", `The transaction would fail with ${JSON.stringify(err)}.`, details);
  }
  if (!innerInstructions) throw node.unavailable("Its simulations show no inner instructions.");
  return simulation;
}
