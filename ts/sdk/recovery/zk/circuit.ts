import { encodeAbiParameters, encodeFunctionData, getAbiItem, type Hash, type Hex, keccak256 } from "viem";
import { zkEmailVerifierAbi as abi } from "../../../bindings/abis.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { readG1, readG2, type SnarkjsG1, type SnarkjsG2 } from "./points.js";
import { signalCount } from "./signals.js";

/** What `snarkjs zkey export verificationkey` writes. */
export type SnarkjsVerifyingKey = {
  protocol: string;
  curve: string;
  vk_alpha_1: SnarkjsG1;
  vk_beta_2: SnarkjsG2;
  vk_gamma_2: SnarkjsG2;
  vk_delta_2: SnarkjsG2;
  IC: readonly SnarkjsG1[];
};

/** Calldata for anyone's call to `addresses.zkEmailVerifier`. */
export function encodeRegisterZkCircuit(key: SnarkjsVerifyingKey): Hex {
  return encodeFunctionData({ abi, functionName: "registerCircuit", args: [readKey(key)] });
}

/** The id by which an account picks this key. It is the same on every chain. */
export function getZkCircuitId(key: SnarkjsVerifyingKey): Hash {
  return keccak256(encodeAbiParameters(getAbiItem({ abi, name: "registerCircuit" }).inputs, [readKey(key)]));
}

function readKey(key: SnarkjsVerifyingKey) {
  if (key?.protocol !== "groth16" || key.curve !== "bn128") {
    throw new InvalidArgumentError("key", 'must be a snarkjs key with protocol "groth16" and curve "bn128".');
  }
  if (!Array.isArray(key.IC) || key.IC.length !== signalCount + 1) {
    throw new InvalidArgumentError(
      "key.IC",
      `must have ${signalCount + 1} points, for a circuit with ${signalCount} outputs, but has ${key.IC?.length ?? 0}.`,
    );
  }
  return {
    alpha: readG1("key.vk_alpha_1", key.vk_alpha_1),
    beta: readG2("key.vk_beta_2", key.vk_beta_2),
    gamma: readG2("key.vk_gamma_2", key.vk_gamma_2),
    delta: readG2("key.vk_delta_2", key.vk_delta_2),
    inputs: key.IC.map((point, index) => readG1(`key.IC[${index}]`, point)),
  };
}
