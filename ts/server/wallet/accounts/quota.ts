import { lt, sql } from "drizzle-orm";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Backend } from "../../backend.js";
import type { ApiKey } from "../../keys/ApiKeys.js";
import { walletQuotas } from "./tables.js";

/** Accounts are kept for good and sessions until they end, so a key may add only so many in a day. */
export async function takeQuota({ db, settings }: Backend, key: ApiKey): Promise<void> {
  const limit = settings.wallet.recordsPerDay;
  const taken = await db
    .insert(walletQuotas)
    .values({ day: new Date().toISOString().slice(0, 10), keyId: key.id, used: 1 })
    .onConflictDoUpdate({
      target: [walletQuotas.day, walletQuotas.keyId],
      set: { used: sql`${walletQuotas.used} + 1` },
      setWhere: lt(walletQuotas.used, limit),
    })
    .returning();
  if (taken.length > 0) return;
  const message = `This API key has added ${limit} accounts and sessions today, which is its limit.`;
  throw new RpcError(rpcCodes.refused, message, { code: "DAILY_LIMIT_REACHED" });
}
