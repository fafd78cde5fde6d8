import { concat, decodeAbiParameters, type Hash, numberToHex, parseAbiParameters, stringToBytes } from "viem";
import { packBytes, scalarField } from "../../ts/sdk/recovery/zk/field.js";
import { type SnarkjsVerifyingKey, toZkEmailEvidence } from "../../ts/sdk/recovery/zk/index.js";
import type { TestChain } from "../support/stack.js";

type Statement = { domain: string; keyHash: Hash; command: string; commitment: Hash; hasCode: boolean };

/** Multiples of G2's generator, as snarkjs writes them. */
const g2 = {
  1: [
    [
      "10857046999023057135944570762232829481370756359578518086990519993285655852781",
      "11559732032986387107991004021392285783925812861821192530917403151452391805634",
    ],
    [
      "8495653923123431417604973247489272438418190587263600148770280649306958101930",
      "4082367875863433681332203403145435568316851327593401208105741076214120093531",
    ],
    ["1", "0"],
  ],
  2: [
    [
      "18029695676650738226693292988307914797657423701064905010927197838374790804409",
      "14583779054894525174450323658765874724019480979794335525732096752006891875705",
    ],
    [
      "2140229616977736810657479771656733941598412651537078903776637920509952744750",
      "11474861747383700316476719153975578001603231366361248090558603872215261634898",
    ],
    ["1", "0"],
  ],
  3: [
    [
      "2725019753478801796453339367788033689375851816420509565303521482350756874229",
      "7273165102799931111715871471550377909735733521218303035754523677688038059653",
    ],
    [
      "2512659008974376214222774206987427162027254181373325676825515531566330959255",
      "957874124722006818841961785324909313781880061366718538693995380805373202866",
    ],
    ["1", "0"],
  ],
};

/** A Groth16 setup whose secrets are known, so that it proves any statement to the real verifier. No circuit runs. */
export async function createKnownSetup({ publicClient }: TestChain) {
  async function g1(scalar: bigint) {
    const data = concat([1n, 2n, scalar % scalarField].map((value) => numberToHex(value, { size: 32 })));
    const { data: point = "0x" } = await publicClient.call({ to: numberToHex(7, { size: 20 }), data });
    return [...decodeAbiParameters(parseAbiParameters("uint256, uint256"), point).map(String), "1"];
  }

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

  async function prove({ domain, keyHash, command, commitment, hasCode }: Statement) {
    const publicSignals = [
      ...packBytes(stringToBytes(domain), 9),
      ...[BigInt(keyHash), ++nullifier, 0n],
      ...packBytes(stringToBytes(command), 20),
      ...[BigInt(commitment), BigInt(hasCode)],
    ];
    const inputs = publicSignals.reduce((sum, signal, index) => sum + signal * secret(index + 1), secret(0));
    // a * b = alpha * beta + inputs * gamma + c * delta
    const proof = { pi_a: await g1(3n + inputs + 2n), pi_b: g2[1], pi_c: await g1(1n) };
    return toZkEmailEvidence({ proof, publicSignals });
  }

  return { key, prove };
}
