import { type Address, encodeFunctionData, type Hash } from "viem";
import { sessionKeyValidatorAbi as abi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import { assertBytes, assertNonZeroAddress } from "../errors/assertions.js";

/** For the account to send, as one of an operation's `calls`. */
export type SessionManagementCall = Omit<ContractCall, "value">;

const to = addresses.sessionKeyValidator;

/** Ends a session for good, used or not. */
export function toRevokeSessionCall({ id }: { id: Hash }): SessionManagementCall {
  assertBytes("id", id, 32);
  return { to, data: encodeFunctionData({ abi, functionName: "revokeSession", args: [id] }) };
}

/** Ends every session, and every grant signed so far. */
export function toRevokeAllSessionsCall(): SessionManagementCall {
  return { to, data: encodeFunctionData({ abi, functionName: "revokeAllSessions" }) };
}

/** Hands a session that has been used to another key. What it has spent stays spent. */
export function toChangeSessionKeyCall({ id, key }: { id: Hash; key: Address }): SessionManagementCall {
  assertBytes("id", id, 32);
  assertNonZeroAddress("key", key);
  return { to, data: encodeFunctionData({ abi, functionName: "changeSessionKey", args: [id, key] }) };
}
