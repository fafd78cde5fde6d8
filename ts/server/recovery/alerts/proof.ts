import { z } from "@hono/zod-openapi";
import { type Hex, hashTypedData } from "viem";
import { getRecoveryAlertTypedData, type RecoveryAlertOrder } from "../../../sdk/index.js";
import { address, bytes, bytes32, chainId } from "../../api/fields.js";
import type { Database } from "../../database/Database.js";
import { Refusal } from "../admit.js";
import { recoveryProofs } from "../tables.js";
import type { Context } from "./context.js";

const maxLifetimeSeconds = 3600;
const maxSignatureBytes = 32_768;

export const proofSchema = z.object({
  chainId,
  account: address,
  nonce: bytes32,
  expiresAt: z.int("must be a time in Unix seconds"),
  signature: bytes.refine(
    (hex) => hex.length <= 2 + 2 * maxSignatureBytes,
    `must be at most ${maxSignatureBytes} bytes`,
  ),
});

/** Asks the account, deployed or not, whether it signed the order. Gives the digest to pass to `spend`. */
export async function verifyProof({ chains }: Context, order: RecoveryAlertOrder & { signature: Hex }): Promise<Hex> {
  const { account, signature, expiresAt } = order;
  const chain = chains.all.find(({ id }) => id === order.chainId);
  if (!chain) throw new Refusal(400, "INVALID_REQUEST", `Chain ${order.chainId} is not supported.`);
  const now = Math.floor(Date.now() / 1000);
  if (expiresAt <= now || expiresAt > now + maxLifetimeSeconds) {
    throw new Refusal(400, "PROOF_EXPIRED", `expiresAt must be within the next hour. The server's time is ${now}.`);
  }

  const hash = hashTypedData(getRecoveryAlertTypedData(order));
  const isSigned = await chain.client.verifyHash({ address: account, hash, signature }).catch(() => false);
  if (isSigned) return hash;
  // viem takes a failed call for a no, so find out whether the node is there.
  await chain.client.getBlockNumber().catch(() => {
    throw new Refusal(503, "UNREACHABLE", `The node of chain ${chain.id} is unavailable.`);
  });
  throw new Refusal(403, "NOT_THE_OWNER", `${account} does not accept this signature for this order.`);
}

/** Call it in the transaction that carries out the order. */
export async function spend(tx: Database, proof: typeof recoveryProofs.$inferInsert): Promise<void> {
  const spent = await tx.insert(recoveryProofs).values(proof).onConflictDoNothing().returning();
  if (spent.length === 0) throw new Refusal(403, "PROOF_USED", "This signature has been used. Sign with a new nonce.");
}
