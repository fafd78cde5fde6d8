import { concat, type Hex, zeroAddress } from "viem";
import { encodeCalls, executeUserOpSelector } from "../account/calls.js";
import { appendDeferredInstall } from "../deferred/deferredInstall.js";
import { type Session, toGrantInstall } from "../sessions/session.js";
import { ensure, isSameHex } from "./replies.js";
import type { CallsRequest } from "./types.js";

/**
 * Compares bytes with every honest encoding of the calls. Decoding would overlook what follows them, where the account
 * looks for a deferred install.
 */
export function checkCallData(callData: Hex, request: CallsRequest): void {
  const { permissions, experimental_dataSuffix } = request.capabilities;
  const suffix = experimental_dataSuffix?.value ?? "0x";
  const endings: Hex[] = ["0x", ...(permissions ? listGrantEndings(permissions.session) : [])];
  const honest = listExecutions(request)
    .flatMap((execution) => [execution, concat([executeUserOpSelector, execution])])
    .flatMap((execution) => endings.map((ending) => concat([execution, suffix, ending])));
  ensure(
    honest.some((each) => isSameHex(each, callData)),
    "calls",
    "makes other calls than those requested",
  );
}

function listExecutions({ account, calls, capabilities }: CallsRequest): Hex[] {
  const [call] = calls;
  // A session calls one of the account's own functions directly.
  const isDirect = capabilities.permissions && calls.length === 1 && isSameHex(call?.to, account) && !call?.value;
  return isDirect && call?.data ? [encodeCalls(calls), call.data] : [encodeCalls(calls)];
}

/** The account takes the owner's signature with or without the prefix that names the owner. */
function listGrantEndings(session: Session): Hex[] {
  return [session.signature, concat([zeroAddress, session.signature])].map((signature) =>
    appendDeferredInstall("0x", { ...toGrantInstall(session), signature }),
  );
}
