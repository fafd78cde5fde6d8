import type { ServedChain } from "../chains/connectChain.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { type Call, isAnswer, writeCall } from "../jsonRpc/messages.js";
import { rawChildren, rawMember } from "../jsonRpc/rawJson.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import type { Outcome } from "./outcome.js";

export type Role = keyof ServedChain["upstreams"];

const bundlerMethod = /^(eth_\w*UserOperation|eth_supportedEntryPoints$|debug_bundler_|pimlico_|rundler_)/;

export function roleFor(method: string): Role {
  return bundlerMethod.test(method) ? "bundler" : "node";
}

/**
 * Sends calls to a chain's node or bundler in one request, so that one limit bounds all their replies. Returns what
 * became of each, in order and as the upstream wrote it.
 */
export async function passOn(chain: ServedChain, role: Role, calls: Call[]): Promise<Outcome[]> {
  const unavailable = (problem: string) => new UnavailableError(`The ${role} of chain ${chain.id}`, problem);
  // The caller's ids may repeat or be absent, so each call goes under its position.
  const messages = calls.map((call, index) => writeCall({ ...call, id: String(index) })).join(",");
  const { status, text, value } = await chain.upstreams[role]
    .post(calls.length > 1 ? `[${messages}]` : messages)
    .catch((error) => {
      throw error instanceof UpstreamError ? unavailable(error.message) : error;
    });
  if (status >= 401) throw unavailable(`It answered with status ${status}.`);

  const nonsense = () => unavailable("Its reply is not a JSON-RPC answer.");
  if (![value].flat().every(isAnswer)) throw nonsense();
  const answers = (Array.isArray(value) ? rawChildren(text) : [text]).map(rawChildren);
  const byId = new Map(answers.map((members) => [rawMember(members, "id"), readOutcome(members)]));
  // An upstream that refuses a request as a whole answers with a single error.
  const [first] = byId.values();
  const refusal = !Array.isArray(value) && first?.member === "error" ? first : undefined;
  return calls.map((_, index) => {
    const outcome = byId.get(String(index)) ?? refusal;
    if (!outcome) throw nonsense();
    return outcome;
  });
}

function readOutcome(members: string[]): Outcome | undefined {
  const [error, result] = [rawMember(members, "error"), rawMember(members, "result")];
  if (error?.startsWith("{")) return { member: "error", json: error };
  return result === undefined ? undefined : { member: "result", json: result };
}
