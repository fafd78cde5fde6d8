import { numberToHex } from "viem";
import { z } from "zod";
import type { Upstream, UpstreamClient, UpstreamReply } from "../upstream/UpstreamClient.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import { signWebhook } from "../webhooks/signature.js";
import { PolicyRefusal } from "./PolicyRefusal.js";
import type { ReserveRequest } from "./requests.js";
import type { Rules } from "./rules.js";

const maxUpstreams = 64;
const maxReasonLength = 200;

const verdictSchema = z.object({ approved: z.boolean(), reason: z.string().optional().catch(undefined) });

/** Asks the operator's own service about an operation. Requests are signed as Standard Webhooks specifies. */
export class Webhooks {
  readonly #client: UpstreamClient;
  /** By URL, least recently used first. The connections of one that is dropped close when they fall idle. */
  readonly #upstreams = new Map<string, Upstream>();

  constructor(client: UpstreamClient) {
    this.#client = client;
  }

  async ask(webhook: NonNullable<Rules["webhook"]>, secret: string, request: ReserveRequest): Promise<void> {
    const reply = await this.#post(webhook.url, secret, toBody(request));
    const verdict = verdictSchema.safeParse(reply?.value).data;
    const refusal = (reason: string) => new PolicyRefusal(request.policyId, "webhook", reason);

    // A no counts under any status, so that `approveOnFailure` cannot turn a 403 into a yes.
    if (verdict?.approved === false) throw refusal(verdict.reason?.slice(0, maxReasonLength) || "it said no.");
    if (reply && reply.status < 300 && verdict?.approved) return;
    if (!webhook.approveOnFailure) throw refusal("it gave no valid answer.");
  }

  async #post(url: string, secret: string, body: string): Promise<UpstreamReply | undefined> {
    const upstream = this.#upstreams.get(url) ?? this.#client.connect("policy webhook", new URL(url));
    this.#upstreams.delete(url);
    this.#upstreams.set(url, upstream);
    const [oldest] = this.#upstreams.keys();
    if (oldest && this.#upstreams.size > maxUpstreams) this.#upstreams.delete(oldest);

    try {
      return await upstream.post(body, signWebhook(secret, body));
    } catch (error) {
      if (error instanceof UpstreamError) return undefined;
      throw error;
    }
  }
}

function toBody({ policyId, chain, sender, targets, token, cost, reference, webhook }: ReserveRequest): string {
  const facts = { policyId, chain, sender, targets, token, maxCost: String(cost), reference };
  return JSON.stringify({ ...facts, webhookData: webhook.data, subject: webhook.subject }, (_, value) =>
    typeof value === "bigint" ? numberToHex(value) : value,
  );
}
