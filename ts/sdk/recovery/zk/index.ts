export { encodeRegisterZkCircuit, getZkCircuitId, type SnarkjsVerifyingKey } from "./circuit.js";
export {
  type GetZkGuardianCommitmentParameters,
  generateZkInvitationCode,
  getZkGuardianCommitment,
} from "./commitment.js";
export {
  encodeZkEmailEvidence,
  type SnarkjsProof,
  toZkEmailEvidence,
  type ZkEmailEvidence,
  type ZkProverOutput,
} from "./evidence.js";
export { getZkKeyHash } from "./keyHash.js";
