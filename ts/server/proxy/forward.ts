import { reply } from "../http/replies.js";
import { isAnswer, writeCall } from "../jsonRpc/messages.js";
import { rawChildren } from "../jsonRpc/rawJson.js";
import type { Screened } from "../jsonRpc/screen.js";
import type { Upstream, UpstreamReply } from "../upstream/UpstreamClient.js";
import { UpstreamError } from "../upstream/UpstreamError.js";

/** Sends the calls that passed in one request, and answers with their results and our refusals together. */
export async function forward(upstream: Upstream, { calls, refusals }: Screened, isBatch: boolean): Promise<Response> {
  if (calls.length === 0) return answerWith(refusals, isBatch);

  let received: UpstreamReply;
  try {
    received = await upstream.post(join(calls.map(writeCall), isBatch));
  } catch (error) {
    if (!(error instanceof UpstreamError)) throw error;
    if (error.failure === "not_json") return badGateway("Upstream returned non-JSON", { status: error.status });
    return badGateway("Upstream fetch failed", { detail: error.message });
  }

  const { status, text, value } = received;
  const succeeded = status >= 200 && status < 300;
  if (succeeded && calls.every(({ id }) => id === undefined)) return answerWith(refusals, isBatch);
  if (value === undefined) return badGateway("Upstream returned non-JSON", { status });
  if (status >= 400 && status < 600) return reply(status, text);

  // A node that refuses a batch as a whole answers with a single error.
  if (succeeded && isAnswer(value)) return reply(200, text);
  if (succeeded && isBatch && Array.isArray(value) && value.length > 0 && value.every(isAnswer)) {
    return refusals.length === 0 ? reply(200, text) : answerWith([...rawChildren(text), ...refusals], true);
  }
  return badGateway("Upstream returned JSON that is not a JSON-RPC answer", { status });
}

function join(messages: string[], isBatch: boolean): string {
  return isBatch ? `[${messages.join(",")}]` : messages.join("");
}

function answerWith(answers: string[], isBatch: boolean): Response {
  return answers.length === 0 ? new Response(null, { status: 204 }) : reply(200, join(answers, isBatch));
}

function badGateway(error: string, details: { status?: number; detail?: string }): Response {
  return reply(502, JSON.stringify({ error, ...details }));
}
