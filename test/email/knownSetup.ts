import { type Hash, stringToBytes } from "viem";
import { packBytes } from "../../ts/sdk/recovery/zk/field.js";
import { type SnarkjsVerifyingKey, toZkEmailEvidence } from "../../ts/sdk/recovery/zk/index.js";
import { g2, multiplyG1 } from "../support/bn254.js";
import type { TestChain } from "../support/stack.js";

type Statement = { domain: string; keyHash: Hash; command: string; commitment: Hash; hasCode: boolean };

/** A Groth16 setup whose secrets are known, so that it proves any statement to the real verifier. No circuit runs. */
export async function createKnownSetup(chain: TestChain) {
  const g1 = (scalar: bigint) => multiplyG1(chain, scalar);
  const secret = (index: number) => BigInt(index + 11);
  const key: SnarkjsVerifyingKey = {
    protocol: "groth16",
    curve: "bn128",
    vk_alpha_1: await g1(1n),
    vk_beta_2: g2[3],
    vk_gamma_2: g2[1],
    vk_delta_2: g2[2],
    IC: await Promise.all(Array.from({ length: 35 }, (_, index) => g1(secret(index)))),
  };
  let nullifier = 0n;

  async function proveAsSnarkjs({ domain, keyHash, command, commitment, hasCode }: Statement) {
    const publicSignals = [
      ...packBytes(stringToBytes(domain), 9),
      ...[BigInt(keyHash), ++nullifier, 0n],
      ...packBytes(stringToBytes(command), 20),
      ...[BigInt(commitment), BigInt(hasCode)],
    ];
    const inputs = publicSignals.reduce((sum, signal, index) => sum + signal * secret(index + 1), secret(0));
    // a * b = alpha * beta + inputs * gamma + c * delta
    const proof = { pi_a: await g1(3n + inputs + 2n), pi_b: g2[1], pi_c: await g1(1n) };
    return { proof, publicSignals };
  }

  const prove = async (statement: Statement) => toZkEmailEvidence(await proveAsSnarkjs(statement));
  return { key, prove, proveAsSnarkjs };
}
