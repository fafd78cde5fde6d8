import { and, eq } from "drizzle-orm";
import type { Connection } from "../../server/index.js";
import { calls } from "../../server/wallet/calls/tables.js";

/**
 * The database is written at once and the chain a second later, so a killed stack may remember blocks that its chain
 * has lost. A call from those would pass for confirmed, and sending it again would do nothing.
 */
export async function forgetLostCalls({ db }: Connection, lastSavedBlock: bigint): Promise<void> {
  const { sender, nonce, searchFrom, nonceUsedAt, outcome } = calls;
  for (const call of await db.select({ sender, nonce, searchFrom, nonceUsedAt, outcome }).from(calls)) {
    const landedIn = call.outcome && "receipts" in call.outcome ? call.outcome.receipts[0].blockNumber : null;
    if ([call.searchFrom, call.nonceUsedAt, landedIn].some((block) => BigInt(block ?? 0) > lastSavedBlock)) {
      // The attempts that it beat go too.
      await db.delete(calls).where(and(eq(sender, call.sender), eq(nonce, call.nonce)));
    }
  }
}
