import type { Hex } from "viem";
import type { UserOperationError } from "../../../sdk/index.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Failure } from "./types.js";

/** @param details The bundler's words, for a refusal that has no code of its own. */
export function toFailure(error: UserOperationError, details?: string): Failure {
  const { code, shortMessage, fault, nextStep } = error;
  const reason = error.reason?.message ?? details;
  return { code, message: reason ? `${shortMessage} Reason: ${reason}` : shortMessage, reason, fault, nextStep };
}

export function toRefusal({ message, ...data }: Failure): RpcError {
  return new RpcError(rpcCodes.refused, message, data);
}

export const expired: Failure = {
  code: "EXPIRED",
  message: "The operation was not included before its preparation expired.",
  fault: "unknown",
  nextStep: "Prepare the calls again on the same nonce key, so that only one of the two operations can run.",
};

export const replaced = (id: Hex): Failure => ({
  code: "REPLACED",
  message: `Call ${id} has the same nonce, and was included instead.`,
  fault: "sender",
  nextStep: "Read the status of the call that `replacedBy` names.",
});

export const nonceUsed = (hash?: Hex): Failure => ({
  code: "NONCE_USED",
  message: hash
    ? `Operation ${hash}, which was not sent through this server, used the nonce.`
    : "The account used up the nonce without an operation.",
  fault: "account",
  nextStep: "Check what the account has done, then prepare the calls again if they are still wanted.",
});
