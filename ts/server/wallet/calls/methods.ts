import { eq } from "drizzle-orm";
import { numberToHex } from "viem";
import { z } from "zod";
import { bytes } from "../../api/fields.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Backend } from "../../backend.js";
import { accept } from "./accept.js";
import { checkCapabilities } from "./checkCapabilities.js";
import { toRefusal } from "./failures.js";
import { refresh } from "./refresh.js";
import { findCall } from "./rows.js";
import type { Submitter } from "./Submitter.js";
import { sendRequest } from "./sendRequest.js";
import { type CallRow, calls } from "./tables.js";

export function addMethods({ methods, db, chains }: Backend, submitter: Submitter): void {
  methods.add("wallet_sendPreparedCalls", {
    summary: "Sends a prepared and signed operation. Sending it again returns the same id.",
    params: z.tuple([sendRequest]),
    async run([request]) {
      const chain = chains.get(request.chainId);
      checkCapabilities(request);
      const accepted = await accept(db, request);
      const call = accepted.isNew ? await submitter.submitFirst(chain, accepted.call) : accepted.call;
      if (accepted.isNew && call.dropped && !isBetterToldByStatus(call)) throw toRefusal(call.dropped);
      return { id: call.id, preparedCallIds: [call.id], details: toDetails(call) };
    },
  });

  methods.add("wallet_getCallsStatus", {
    summary: "Tells what has become of a call, by the chain's own logs.",
    params: z.tuple([bytes]),
    async run([id]) {
      const call = await findCall(db, eq(calls.id, id));
      if (!call) throw new RpcError(rpcCodes.unknownCallId, "No call has this id.");
      if (call.final) return toStatus(call);
      const chain = chains.get(call.chainId);
      return toStatus(await refresh(db, chain, call, await chain.client.getBlock()));
    },
  });
}

/** If a call has run, or the one that it was to replace has, a refusal would send the app to make it again. */
function isBetterToldByStatus({ outcome, replaces }: CallRow): boolean {
  return outcome !== null && (outcome.status !== 400 || replaces !== null);
}

function toDetails({ hash, calls }: CallRow) {
  return { type: "user-operation", data: { hash, calls } };
}

export function toStatus(call: CallRow) {
  const { id, chainId, outcome, dropped, final } = call;
  // With the nonce used by something unexplained, a dropped call may be the very thing that used it.
  const isGivenUp = dropped && call.nonceUsedAt === null;
  const state = outcome ?? (isGivenUp ? { status: 400, error: dropped } : { status: 100 });
  return {
    version: "2.0.0",
    id,
    chainId: numberToHex(chainId),
    atomic: true,
    ...state,
    final,
    details: toDetails(call),
  };
}
