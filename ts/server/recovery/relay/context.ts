import { and, eq, isNull } from "drizzle-orm";
import { addresses } from "../../../bindings/addresses.js";
import type { Backend } from "../../backend.js";
import type { Database } from "../../database/Database.js";
import type { Sender } from "../../sender/Sender.js";
import { type Relay, recoveryRelays } from "../tables.js";

/** What each part of the relayer is given. */
export interface Context extends Backend {
  sender: Sender;
}

/** The only contract that the relayer pays to call. */
export const moduleAddress = addresses.socialRecovery;

/** Names this service's share of the sender's budget. */
export const service = "recovery";

export const startPurpose = ({ id }: Pick<Relay, "id">) => `recovery:${id}:start`;
export const finalizePurpose = ({ id, attempts }: Relay) => `recovery:${id}:finalize:${attempts}`;

/** Leaves a closed row as it is. An open one that a slower replica overwrites is put right by the next look. */
export async function save(db: Database, relay: Relay, changes: Partial<Relay>): Promise<Relay> {
  const isThis = eq(recoveryRelays.id, relay.id);
  const [saved] = await db
    .update(recoveryRelays)
    .set(changes)
    .where(and(isThis, isNull(recoveryRelays.closedAt)))
    .returning();
  return saved ?? (await db.select().from(recoveryRelays).where(isThis))[0] ?? relay;
}

export const failed = (error: string) => ({ status: "failed", error, closedAt: new Date() }) as const;
