import { findNonceAccount, readNonce } from "./nonces.js";
import { refusal } from "./refusal.js";
import type { SolanaNode } from "./SolanaNode.js";
import type { Resolved } from "./transactions.js";

/** A blockhash lasts 150 blocks, which is about a minute. */
const blockhashSeconds = 120;
/** One URL may front several nodes, and the one that gave the height may lag the one that knew the blockhash. */
const lagBlocks = 150;

export interface Lifetime {
  nonceAccount?: string;
  lastValidBlockHeight?: number;
  /** As in the table. */
  horizon: number;
  /** By the server's clock, for the policy's `endsAt`. Only the chain releases a reservation. */
  expiresAt: number;
}

/** For how long a transaction that has just passed its simulation can land. */
export async function readLifetime(node: SolanaNode, { instructions, lifetimeToken }: Resolved): Promise<Lifetime> {
  const nonceAccount = findNonceAccount(instructions);
  if (nonceAccount) {
    const { slot, value } = await node.getAccounts([nonceAccount], "confirmed");
    if (readNonce(value[0]) !== lifetimeToken) {
      throw refusal("TRANSACTION_EXPIRED", `Its blockhash is not the nonce that ${nonceAccount} holds.`);
    }
    return { nonceAccount, horizon: slot, expiresAt: Number.MAX_SAFE_INTEGER };
  }
  const lastValidBlockHeight = await node.getLastValidBlockHeight();
  const expiresAt = Math.floor(Date.now() / 1000) + blockhashSeconds;
  return { lastValidBlockHeight, horizon: lastValidBlockHeight + lagBlocks, expiresAt };
}
