import { and, asc, desc, eq, isNotNull, isNull, or, type SQL, sql } from "drizzle-orm";
import type { Address, Hex } from "viem";
import type { Database } from "../../database/Database.js";
import { type CallRow, calls } from "./tables.js";

type Slot = { chainId: number; sender: Address; nonce: bigint };

const ofAccount = ({ chainId, sender }: Omit<Slot, "nonce">) =>
  and(eq(calls.chainId, chainId), eq(calls.sender, sender));

const inSlot = (slot: Slot) => and(ofAccount(slot), eq(calls.nonce, slot.nonce));

/** Neither dropped nor final. */
export const isScheduled = isNotNull(calls.dueAt);

export const inSeconds = (seconds: number) => new Date(Date.now() + seconds * 1000);

export async function findCall(db: Database, condition: SQL | undefined): Promise<CallRow | undefined> {
  const [call] = await db.select().from(calls).where(condition).limit(1);
  return call;
}

export function findAttempt(db: Database, slot: Slot, hash: Hex) {
  return findCall(db, and(inSlot(slot), eq(calls.hash, hash)));
}

/** A pending call that deploys the account. */
export function findDeployingCall(db: Database, account: Omit<Slot, "nonce">) {
  return findCall(db, and(ofAccount(account), isScheduled, sql`${calls.operation}->>'factory' is not null`));
}

/** The undecided calls on one nonce that are being submitted or once reached a bundler, dearest first. */
export function listAttempts(db: Database, slot: Slot): Promise<CallRow[]> {
  return db
    .select()
    .from(calls)
    .where(and(inSlot(slot), eq(calls.final, false), or(isNull(calls.dropped), eq(calls.acknowledged, true))))
    .orderBy(desc(calls.maxFeePerGas), asc(calls.acceptedAt), asc(calls.id))
    .limit(20);
}

/** Whether a dearer attempt on the same nonce is being submitted in this one's place. */
export async function isOutbid(db: Database, call: CallRow): Promise<boolean> {
  const dearest = (await listAttempts(db, call)).find(({ dropped }) => !dropped);
  return dearest !== undefined && dearest.id !== call.id;
}

/** Returns the call as it then stands. It is left alone if it has become final, or no longer meets `condition`. */
export async function updateCall(db: Database, call: CallRow, changes: Partial<CallRow>, condition?: SQL) {
  const [updated] = await db
    .update(calls)
    .set(changes)
    .where(and(eq(calls.id, call.id), eq(calls.final, false), condition))
    .returning();
  return updated ?? (await findCall(db, eq(calls.id, call.id))) ?? call;
}
