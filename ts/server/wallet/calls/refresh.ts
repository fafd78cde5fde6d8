import type { Hex } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { getContracts } from "../../../sdk/account/contracts.js";
import type { ServedChain } from "../../chains/connectChain.js";
import type { Database } from "../../database/Database.js";
import { expired, nonceUsed, replaced } from "./failures.js";
import { findInclusion } from "./findInclusion.js";
import { readOutcome } from "./readOutcome.js";
import { findAttempt, inSeconds, isOutbid, updateCall } from "./rows.js";
import type { CallRow } from "./tables.js";
import type { Outcome } from "./types.js";

export interface Head {
  number: bigint;
  timestamp: bigint;
}

/** An idle chain's time stands still, so our own clock also expires a call, this much later. */
const idleChainSeconds = 60;

export const retentionSeconds = 30 * 24 * 3600;

/** Brings a call up to date with the chain. Until it is final, nothing that was seen before is taken for granted. */
export async function refresh(db: Database, chain: ServedChain, call: CallRow, head: Head): Promise<CallRow> {
  const changes = (await isNonceUsed(chain, call, head))
    ? await explainUsedNonce(db, chain, call, Number(head.number))
    : await keepWaiting(db, chain, call, head);
  const ending = changes.final && { dueAt: null, keptUntil: inSeconds(retentionSeconds) };
  return updateCall(db, call, { ...changes, ...ending });
}

async function isNonceUsed({ client }: ServedChain, call: CallRow, head: Head): Promise<boolean> {
  const next = await client.readContract({
    address: getContracts(call.entryPointVersion).entryPoint.address,
    abi: entryPoint07Abi,
    functionName: "getNonce",
    args: [call.sender, call.nonce >> 64n],
    blockNumber: head.number,
  });
  return next > call.nonce;
}

async function keepWaiting(db: Database, chain: ServedChain, call: CallRow, head: Head): Promise<Partial<CallRow>> {
  const now = Math.max(Number(head.timestamp), Date.now() / 1000 - idleChainSeconds);
  // An outbid call waits for its replacement, so that it can end by naming it.
  const expires = !call.dropped && now > call.expiresAt && !(await isOutbid(db, call));
  return {
    outcome: null,
    nonceUsedAt: null,
    searchFrom: Math.max(Number(head.number) - chain.confirmations, 0),
    ...(expires && { dropped: expired, dueAt: null }),
  };
}

async function explainUsedNonce(
  db: Database,
  chain: ServedChain,
  call: CallRow,
  head: number,
): Promise<Partial<CallRow>> {
  const isFinal = (block: number) => block <= head - chain.confirmations;
  const { inclusion, resumeAt } = await findInclusion(chain, call, head);
  if (resumeAt !== undefined) return { searchFrom: resumeAt, nonceUsedAt: call.nonceUsedAt ?? head };
  if (inclusion) {
    const { userOpHash, blockNumber } = inclusion;
    const outcome = userOpHash === call.hash ? await readOutcome(chain, inclusion) : await lostTo(db, call, userOpHash);
    return { outcome, nonceUsedAt: null, final: isFinal(blockNumber) };
  }

  // `incrementNonce` leaves no event. But the node's logs may also lag, and a wrong 400 invites paying twice.
  const nonceUsedAt = call.nonceUsedAt ?? head;
  if (call.nonceUsedAt === null || !isFinal(nonceUsedAt)) return { outcome: null, nonceUsedAt };
  return { outcome: { status: 400, error: nonceUsed() }, final: true };
}

async function lostTo(db: Database, call: CallRow, hash: Hex): Promise<Outcome> {
  const winner = await findAttempt(db, call, hash);
  return winner
    ? { status: 400, replacedBy: winner.id, error: replaced(winner.id) }
    : { status: 400, error: nonceUsed(hash) };
}
