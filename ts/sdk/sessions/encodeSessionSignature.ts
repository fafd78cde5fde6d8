import { concat, encodePacked, type Hex, size } from "viem";
import type { Call } from "../account/calls.js";
import { assertBytes, assertWholeNumber } from "../errors/assertions.js";
import type { CompiledSession } from "./compilePermissions.js";
import { planCalls } from "./planCalls.js";

export type EncodeSessionSignatureParameters = {
  calls: readonly Call[];
  /** The latest block's timestamp. It selects the period, and the operation is then valid only within that. */
  time: number;
  /** The session key's signature of the EIP-191 form of the operation's hash. */
  keySignature: Hex;
};

/** `terms ‖ key ‖ time ‖ keySignatureLength ‖ keySignature ‖ proof*`, as in SessionSignature.sol. It checks no limit. */
export function encodeSessionSignature(
  session: CompiledSession,
  { calls, time, keySignature }: EncodeSessionSignatureParameters,
): Hex {
  assertWholeNumber("time", time, 48);
  assertBytes("keySignature", keySignature);
  const proofs = planCalls(session, calls).leaves.map(({ encoded, proof }) =>
    concat([encodePacked(["uint16", "uint8"], [size(encoded), proof.length]), encoded, ...proof]),
  );
  const head = encodePacked(["address", "uint48", "uint16"], [session.key, time, size(keySignature)]);
  return concat([session.terms, head, keySignature, ...proofs]);
}
