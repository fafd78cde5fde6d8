import { decodeAbiParameters, encodeAbiParameters, type Hex, parseAbiParameters } from "viem";
import { assertBytes } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import type { Numeric } from "./field.js";
import { type G1Point, type G2Point, readG1, readG2, type SnarkjsG1, type SnarkjsG2 } from "./points.js";
import { readSignals, type ZkEmailStatement } from "./signals.js";

export type SnarkjsProof = { pi_a: SnarkjsG1; pi_b: SnarkjsG2; pi_c: SnarkjsG1 };

export type ZkProverOutput = {
  /** snarkjs's JSON, or the 256 bytes that a Solidity verifier takes. */
  proof: SnarkjsProof | Hex;
  publicSignals: readonly Numeric[];
};

export type ZkEmailEvidence = ZkEmailStatement & { proof: { a: G1Point; b: G2Point; c: G1Point } };

const proofStructs = [
  "struct G1Point { uint256 x; uint256 y; }",
  "struct G2Point { uint256[2] x; uint256[2] y; }",
  "struct Proof { G1Point a; G2Point b; G1Point c; }",
] as const;
const proofParameters = parseAbiParameters(["Proof", ...proofStructs]);
const evidenceParameters = parseAbiParameters([
  "Evidence",
  "struct Evidence { string domain; bytes32 keyHash; bytes32 nullifier; uint256 timestamp; string command; bytes32 accountSalt; bool isCodeExist; Proof proof; }",
  ...proofStructs,
]);

/** Reads what a prover returned. Only the chain checks that the proof holds. */
export function toZkEmailEvidence({ proof, publicSignals }: ZkProverOutput): ZkEmailEvidence {
  return { ...readSignals(publicSignals), proof: readProof(proof) };
}

/** The `evidence` that the verifier and the recovery modules take. */
export function encodeZkEmailEvidence(evidence: ZkEmailEvidence): Hex {
  return encodeAbiParameters(evidenceParameters, [evidence]);
}

function readProof(proof: SnarkjsProof | Hex): ZkEmailEvidence["proof"] {
  if (typeof proof === "string") {
    assertBytes("proof", proof, 256);
    return decodeAbiParameters(proofParameters, proof)[0];
  }
  if (!proof) throw new InvalidArgumentError("proof", "must be snarkjs's proof, or its 256 bytes in hex.");
  return {
    a: readG1("proof.pi_a", proof.pi_a),
    b: readG2("proof.pi_b", proof.pi_b),
    c: readG1("proof.pi_c", proof.pi_c),
  };
}
