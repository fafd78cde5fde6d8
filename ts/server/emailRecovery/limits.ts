import { createHash } from "node:crypto";
import { and, count, eq, gt, sql } from "drizzle-orm";
import { canonicalMailbox } from "../../sdk/recovery/email/invitations.js";
import type { Database } from "../database/Database.js";
import { emailCharges } from "./tables.js";
import { day, inSeconds } from "./times.js";

export interface Limit {
  scope: string;
  perDay: number;
}

/** One name for all the aliases of a mailbox, which does not spell its address. */
export function nameMailbox(email: string): string {
  return createHash("sha256").update(canonicalMailbox(email)).digest("hex");
}

/**
 * Counts `item` against every limit, or against none if one has no room for it in the last 24 hours. An item counts
 * once, so a retry is free. A transaction that charges twice must keep to one order of scopes.
 */
export function charge(db: Database, item: string, ...limits: Limit[]): Promise<boolean> {
  return db.transaction(async (tx) => {
    for (const { scope, perDay } of limits) {
      await tx.execute(sql`select pg_advisory_xact_lock(hashtextextended(${`email limit ${scope}`}, 0))`);
      const [recent] = await tx
        .select({ used: count(), hasItem: sql<boolean | null>`bool_or(${emailCharges.item} = ${item})` })
        .from(emailCharges)
        .where(and(eq(emailCharges.scope, scope), gt(emailCharges.chargedAt, inSeconds(-day))));
      if (recent && !recent.hasItem && recent.used >= perDay) return false;
    }
    await tx
      .insert(emailCharges)
      .values(limits.map(({ scope }) => ({ scope, item })))
      .onConflictDoUpdate({ target: [emailCharges.scope, emailCharges.item], set: { chargedAt: sql`now()` } });
    return true;
  });
}
