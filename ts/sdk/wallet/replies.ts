import type { Hash, Hex, SignableMessage, TypedDataDefinition } from "viem";
import { hashSignable } from "../signers/signable.js";
import { type ReplyCheck, UntrustedReplyError } from "./errors.js";

export type SignatureRequest =
  | { type: "personal_sign"; data: SignableMessage }
  | { type: "eth_signTypedData_v4"; data: TypedDataDefinition }
  | { type: "webauthn"; data: { challenge: Hash } };

export function ensure(condition: unknown, check: ReplyCheck, problem: string): asserts condition {
  if (!condition) throw new UntrustedReplyError(check, problem);
}

/** Runs code that takes a reply apart. Whatever it trips over is the reply's fault. */
export function readReply<value>(read: () => value): value {
  try {
    return read();
  } catch (error) {
    if (error instanceof UntrustedReplyError) throw error;
    throw new UntrustedReplyError("format", "is malformed", error as Error);
  }
}

export function isSameHex(one: string | undefined, other: string | undefined): boolean {
  return one?.toLowerCase() === other?.toLowerCase();
}

export function ensureChain(named: Hex | number, chainId: number): void {
  ensure(Number(named) === chainId, "chain", `is for chain ${Number(named)}, not ${chainId}`);
}

/** The digest that the server wants signed. It is only ever compared: what is signed is built here. */
export function hashSignatureRequest(request: SignatureRequest): Hash {
  if (request.type === "webauthn") return request.data.challenge;
  return hashSignable(
    request.type === "personal_sign"
      ? { type: "message", message: request.data }
      : { type: "typedData", typedData: request.data },
  );
}
