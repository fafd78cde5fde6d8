import { Registry } from "prom-client";
import type { Hash, Hex } from "viem";
import { toZkEmailEvidence, type ZkProverOutput } from "../../sdk/index.js";
import type { Shell } from "../shell.js";
import { UpstreamClient } from "../upstream/UpstreamClient.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import { Postponement, Refusal } from "./Refusal.js";
import type { EmailRelayerSettings } from "./settings.js";

export interface ProofRequest {
  circuit: Hash;
  /** The message, in base64. */
  eml: string;
  /** The guardian's invitation code. */
  code: Hex;
  /** The DKIM key's. */
  modulus: Hex;
}

export type Prove = (request: ProofRequest) => Promise<ZkProverOutput>;

const unavailable = (problem: string) => new Postponement("PROVER_UNAVAILABLE", `The prover failed. ${problem}`);

export function connectProver(shell: Shell, { proverUrl, proverTimeoutMs }: EmailRelayerSettings): Prove | undefined {
  if (!proverUrl) return undefined;
  // A client of its own, because a proof takes far longer than any other upstream may.
  const settings = { maxReplyBytes: 65_536, upstreamTimeoutMs: proverTimeoutMs };
  const prover = new UpstreamClient({ ...shell, settings, metrics: new Registry() }).connect("prover", proverUrl);

  return async (request) => {
    const { status, value } = await prover.post(JSON.stringify(request)).catch((error) => {
      throw error instanceof UpstreamError ? unavailable(error.message) : error;
    });
    // Its own words are not passed on: they may quote the message or the code.
    if (status === 422) throw new Refusal("PROOF_REFUSED", "The prover cannot make a proof of this message.");
    if (status !== 200) throw unavailable(`It answered with status ${status}.`);
    try {
      const { proof, publicSignals } = value as ZkProverOutput;
      toZkEmailEvidence({ proof, publicSignals });
      return { proof, publicSignals };
    } catch {
      throw unavailable("Its answer is not a proof with the circuit's public signals.");
    }
  };
}
