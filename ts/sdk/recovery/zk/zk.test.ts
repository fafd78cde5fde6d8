import { existsSync, readFileSync } from "node:fs";
import { concat, type Hex, numberToHex, slice, zeroHash } from "viem";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { g2, multiplyG1 } from "../../../../test/support/bn254.js";
import { startChain, type TestChain } from "../../../../test/support/stack.js";
import { zkEmailVerifierAbi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import { baseField, scalarField } from "./field.js";
import {
  encodeRegisterZkCircuit,
  encodeZkEmailEvidence,
  generateZkInvitationCode,
  getZkCircuitId,
  getZkGuardianCommitment,
  getZkKeyHash,
  type SnarkjsProof,
  type SnarkjsVerifyingKey,
  toZkEmailEvidence,
} from "./index.js";

let chain: TestChain;
beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

const verifier = { address: addresses.zkEmailVerifier, abi: zkEmailVerifierAbi };
const read = (functionName, ...args) => chain.publicClient.readContract({ ...verifier, functionName, args });
const verify = (circuit, evidence) => read("verifyEmail", circuit, encodeZkEmailEvidence(evidence));
const word = (value) => numberToHex(BigInt(value), { size: 32 });

async function register(key) {
  expect(await read("isRegistered", getZkCircuitId(key))).toBe(false);
  const hash = await chain.walletClient.sendTransaction({ to: verifier.address, data: encodeRegisterZkCircuit(key) });
  expect((await chain.publicClient.waitForTransactionReceipt({ hash })).status).toBe("success");
  return getZkCircuitId(key);
}

const g1 = (scalar) => multiplyG1(chain, scalar);

describe("with a setup whose secrets are known", () => {
  const secrets = Array.from({ length: 35 }, (_, index) => 7n ** BigInt(index + 1));
  const signals = Object.assign(Array(34).fill("0"), {
    0: String(0x6f692e41), // "A.io"
    9: "9",
    10: "10",
    11: "11",
    12: String(BigInt(`0x${"62".repeat(30)}61`)),
    13: String(0x6463),
    32: "32",
  });
  let key: SnarkjsVerifyingKey;
  let proof: SnarkjsProof;

  beforeAll(async () => {
    const points = { vk_alpha_1: await g1(5n), vk_beta_2: g2[3], vk_gamma_2: g2[1], vk_delta_2: g2[2] };
    key = { protocol: "groth16", curve: "bn128", ...points, IC: await Promise.all(secrets.map(g1)) };
    const statement = signals.reduce((sum, signal, index) => sum + BigInt(signal) * secrets[index + 1], secrets[0]);
    // a * 1 = 5 * 3 + statement * 1 + 4 * 2
    proof = { pi_a: await g1((23n + statement) % scalarField), pi_b: g2[1], pi_c: await g1(4n) };
  });

  test("snarkjs's key and proof pass on chain", async () => {
    expect(await verify(await register(key), toZkEmailEvidence({ proof, publicSignals: signals }))).toEqual({
      domain: "a.io",
      keyHash: word(9),
      nullifier: word(10),
      sender: word(32),
      invitation: zeroHash,
      command: `a${"b".repeat(30)}cd`,
    });
  });

  test.each([
    [{ protocol: "plonk" }, "`key` must be a snarkjs key"],
    [{ curve: "bls12381" }, "`key` must be a snarkjs key"],
    [{ IC: [["1", "2", "1"]] }, "must have 35 points, for a circuit with 34 outputs, but has 1"],
    [{ vk_alpha_1: ["0", "1", "0"] }, "`key.vk_alpha_1` must be a finite point"],
    [{ vk_alpha_1: [baseField, "2", "1"] }, "`key.vk_alpha_1` must be a number in BN254's base field"],
    [{ vk_beta_2: g2[3].slice(0, 2) }, "`key.vk_beta_2` must be a finite point"],
  ])("a bad key is refused (%#)", (change, message) => {
    expect(() => encodeRegisterZkCircuit({ ...key, ...change })).toThrow(message);
  });

  test.each([
    [{ 34: "0" }, "the circuit's 34 outputs"],
    [{ 10: scalarField }, "`publicSignals[10]` must be a number in BN254's scalar field"],
    [{ 9: "" }, "`publicSignals[9]` must be a number"],
    [{ 33: "2" }, "must be 0 or 1"],
    [{ 0: 1n << 248n }, "domain that is not packed 31 bytes"],
    [{ 8: 1n << 56n }, "domain that is longer than 255 bytes"],
    [{ 31: 1n << 128n }, "command that is longer than 605 bytes"],
    [{ 14: "97" }, "command that has a gap"],
    [{ 13: "255" }, "command that is not UTF-8"],
  ])("bad signals are refused (%#)", (change, message) => {
    expect(() => toZkEmailEvidence({ proof, publicSignals: Object.assign([...signals], change) })).toThrow(message);
  });

  test.each([
    ["0x00", "must be 256 bytes long"],
    [undefined, "`proof` must be snarkjs's proof"],
    [{}, "`proof.pi_a` must be a finite point"],
  ])("a bad proof is refused (%#)", (bad, message) => {
    expect(() => toZkEmailEvidence({ proof: bad, publicSignals: signals })).toThrow(message);
  });
});

describe("getZkGuardianCommitment", () => {
  const guardian = { email: "a.guardian.with.a.long.address@mail.example.org", code: `0x${"01".repeat(32)}` };
  const commit = (change) => getZkGuardianCommitment({ ...guardian, ...change });

  // Pinned from this code, when it gave the salts of the published proofs from their addresses and codes.
  test("keeps its value", () => {
    expect(commit({})).toBe("0x02531fe693860780981baf17b8a4dc4f1983a4bddf15dc8f81ecbd57a6dd1eca");
  });

  test("hides one address behind a different value for each code", () => {
    expect(new Set(Array.from({ length: 20 }, () => commit({ code: generateZkInvitationCode() }))).size).toBe(20);
  });

  test("keeps letter case, as the circuit does", () => {
    expect(commit({ email: guardian.email.toUpperCase() })).not.toBe(commit({}));
  });

  test.each([
    [{ email: "Guardian <guardian@example.org>" }, "must be a bare ASCII address"],
    [{ email: `${"a".repeat(245)}@example.org` }, "at most 256 bytes long, but is 257"],
    [{ code: zeroHash }, "`code` must be 32 bytes, above zero"],
    [{ code: word(scalarField) }, "below BN254's scalar field"],
    [{ code: "0x01" }, "`code` must be 32 bytes"],
  ])("refuses bad input (%#)", (change, message) => {
    expect(() => commit(change)).toThrow(message);
  });
});

describe("getZkKeyHash", () => {
  test("keeps its value, with or without DER's leading zero", () => {
    for (const prefix of ["0x", "0x00"]) {
      expect(getZkKeyHash({ modulus: prefix + "c5".repeat(256) })).toBe(
        "0x0aee32f58717ad2a285d41bf79ea8d2cae06576011fe5a00895755f5b515b2b6",
      );
    }
  });

  test.each([0, 1024, 2040, 2064, 4096])("refuses a key of %i bits", (bits) => {
    expect(() => getZkKeyHash({ modulus: `0x${"ff".repeat(bits / 8)}` })).toThrow(`but has ${bits}.`);
  });
});

const data = new URL("../../../../../shared/data/email/", import.meta.url);
const load = (file) => JSON.parse(readFileSync(new URL(file, data), "utf8"));

describe.skipIf(!existsSync(data))("ZK Email's published proofs (skipped without ../shared/data/email)", () => {
  const flip = (value) => word(BigInt(value) ^ 1n);
  let circuit: Hex;
  let proofs = [];

  beforeAll(async () => {
    proofs = load("zkemail-proofs.json").proofs.map(({ emailAuthMsg, publicSignals }) => ({
      ...emailAuthMsg.proof,
      publicSignals,
    }));
    const { alpha, beta, gamma, delta, IC } = load("zkemail-vkey.json");
    const toG2 = ([x1, x0, y1, y0]) => [
      [x0, x1],
      [y0, y1],
      ["1", "0"],
    ];
    circuit = await register({
      protocol: "groth16",
      curve: "bn128",
      vk_alpha_1: [...alpha, "1"],
      vk_beta_2: toG2(beta),
      vk_gamma_2: toG2(gamma),
      vk_delta_2: toG2(delta),
      IC: IC.map((point) => [...point, "1"]),
    });
  });

  test("name Gmail's real key", () => {
    const { key } = load("manifest.json").emails.find(({ domain }) => domain === "gmail.com");
    expect(proofs.map(({ publicKeyHash }) => publicKeyHash)).toEqual(Array(4).fill(getZkKeyHash(key)));
  });

  describe.each([0, 1, 2, 3])("proof %i", (index) => {
    test("verifies", async () => {
      const real = proofs[index];
      expect(await verify(circuit, toZkEmailEvidence(real))).toEqual({
        domain: real.domainName,
        keyHash: real.publicKeyHash,
        nullifier: real.emailNullifier,
        sender: real.accountSalt,
        invitation: real.accountSalt,
        command: real.maskedCommand,
      });
    });

    test("fails when any field is altered", async () => {
      const evidence = toZkEmailEvidence(proofs[index]);
      for (const change of [
        { domain: "gmail.con" },
        { keyHash: flip(evidence.keyHash) },
        { nullifier: flip(evidence.nullifier) },
        { timestamp: evidence.timestamp + 1n },
        { command: evidence.command.slice(0, -1) },
        { accountSalt: flip(evidence.accountSalt) },
        { isCodeExist: false },
        { proof: toZkEmailEvidence(proofs[(index + 1) % 4]).proof },
      ]) {
        await expect(verify(circuit, { ...evidence, ...change })).rejects.toThrow("InvalidProof()");
      }
      const nullifier = word(BigInt(evidence.nullifier) + scalarField);
      await expect(verify(circuit, { ...evidence, nullifier })).rejects.toThrow("SignalOutOfRange(");
    });

    test("fails when any word of the proof is altered", async () => {
      const words = Array.from({ length: 8 }, (_, at) => slice(proofs[index].proof, 32 * at, 32 * at + 32));
      for (const [at, value] of words.entries()) {
        const evidence = toZkEmailEvidence({ ...proofs[index], proof: concat(words.with(at, flip(value))) });
        const inG2 = at >= 2 && at < 6;
        await expect(verify(circuit, evidence)).rejects.toThrow(inG2 ? "PrecompileFailed(" : "PointNotOnCurve(");
      }
    });
  });
});
