import { desc, eq, isNotNull, sql } from "drizzle-orm";
import { concat, type Hex, size } from "viem";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Database } from "../../database/Database.js";
import { toCanonical } from "../sign/signers.js";
import { getCallId, getFingerprint } from "./ids.js";
import { retentionSeconds } from "./refresh.js";
import { findCall, inSeconds, listAttempts, updateCall } from "./rows.js";
import type { SendRequest } from "./sendRequest.js";
import { type CallRow, calls, type PreparationRow, preparations } from "./tables.js";
import { findSigned, refuseItem, verifyAuthorization } from "./verify.js";

/** From EIP-5792. */
const duplicateId = 5720;

/** The job leaves the first submission to the request, and takes over after this if the process has died. */
const headStartSeconds = 2;

const maxSigners = 16;

/** Checks a signed item against its preparation and records it, once. `isNew` means that the caller must submit it. */
export async function accept(db: Database, request: SendRequest): Promise<{ call: CallRow; isNew: boolean }> {
  const fingerprint = getFingerprint(request.chainId, request.operation);
  const known = await findRecorded(db, fingerprint, request.callId);
  const candidates = await db
    .select()
    .from(preparations)
    .where(eq(preparations.fingerprint, fingerprint))
    .orderBy(desc(preparations.preparedAt))
    .limit(maxSigners);
  const unexpired = candidates.filter(({ expiresAt }) => expiresAt > Date.now() / 1000);

  // Sending a dropped call again, perhaps after funding its account, gives it another try.
  const isRetry = known?.dropped && !known.outcome && unexpired.length > 0;
  if (known && !isRetry && (await toCanonical(request.signature, known.digest, known.signer))) {
    return { call: known, isNew: false };
  }

  const { preparation, signature } = await findSigned(candidates, request.signature);
  if (!unexpired.includes(preparation)) {
    throw refuseItem("PREPARATION_EXPIRED", "The preparation has expired. Prepare the calls again.");
  }
  const row = await toRow(preparation, signature, request);
  return db.transaction(async (tx) => {
    await claimNonce(tx, row);
    if (known && isRetry) {
      const revived = { ...row, id: known.id, dropped: null, strikes: 0 };
      return { call: await updateCall(tx, known, revived, isNotNull(calls.dropped)), isNew: true };
    }
    const [inserted] = await tx.insert(calls).values(row).onConflictDoNothing().returning();
    const call = inserted ?? (await findRecorded(tx, fingerprint, request.callId));
    if (!call) throw new RpcError(duplicateId, "Another call has this callId. Choose a new one.");
    return { call, isNew: inserted !== undefined };
  });
}

/** A bundler takes any dearer operation as a replacement, so one that was not prepared as such must not reach it. */
async function claimNonce(tx: Database, row: Awaited<ReturnType<typeof toRow>>): Promise<void> {
  const slot = `mortise call ${row.chainId} ${row.sender.toLowerCase()} ${row.nonce}`;
  await tx.execute(sql`select pg_advisory_xact_lock(hashtext(${slot}))`);
  const live = (await listAttempts(tx, row)).filter(({ dropped }) => !dropped);
  if (live.some(({ fingerprint }) => fingerprint === row.fingerprint)) return;
  const announced = await listReplaced(tx, row.replaces);
  const rival = live.find(({ id }) => !announced.has(id));
  if (!rival) return;
  const message = `Call ${rival.id} has taken this nonce since the preparation. Wait for it, or use another nonce key.`;
  throw new RpcError(rpcCodes.refused, message, { code: "CALLS_PENDING", id: rival.id });
}

/** The call that a replacement names, the one which that call replaced, and so on. */
async function listReplaced(db: Database, first: Hex | null): Promise<Set<Hex>> {
  const ids = new Set<Hex>();
  let id = first;
  while (id && !ids.has(id)) {
    ids.add(id);
    id = (await findCall(db, eq(calls.id, id)))?.replaces ?? null;
  }
  return ids;
}

async function findRecorded(db: Database, fingerprint: Hex, callId: Hex | undefined) {
  const call = await findCall(db, eq(calls.fingerprint, fingerprint));
  if (!call || !callId || callId === call.id) return call;
  throw new RpcError(duplicateId, "This operation has been sent under another id. Leave out callId to learn it.");
}

/** Every field comes from the preparation. The request adds only signatures and an id. */
async function toRow(preparation: PreparationRow, signature: Hex, { callId, authorization }: SendRequest) {
  const { frame, operation, deploys, ...prepared } = preparation;
  const ownId = getCallId(prepared.chainId, prepared.hash);
  if (callId && callId !== ownId && size(callId) === size(ownId)) {
    throw refuseItem("RESERVED_ID", "A callId of 64 bytes could be another operation's id. Choose another length.");
  }
  return {
    ...prepared,
    id: callId ?? ownId,
    operation: { ...operation, signature: concat([frame.prefix, signature, frame.suffix]) },
    authorization: await verifyAuthorization(preparation, authorization),
    sender: operation.sender,
    nonce: BigInt(operation.nonce),
    maxFeePerGas: BigInt(operation.maxFeePerGas),
    acceptedAt: new Date(),
    dueAt: inSeconds(headStartSeconds),
    keptUntil: inSeconds(retentionSeconds),
  };
}
