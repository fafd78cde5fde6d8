import { lookup as systemLookup } from "node:dns";
import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import { isIP, type LookupFunction } from "node:net";
import { urlToHttpOptions } from "node:url";
import type { Backend } from "../backend.js";
import type { Database } from "../database/Database.js";
import { Outbox, type Outcome } from "../outbox/Outbox.js";
import { httpUrl } from "../settings/fields.js";
import { exchange } from "../upstream/exchange.js";
import { UpstreamError } from "../upstream/UpstreamError.js";
import { isPublicAddress, onlyPublic } from "./publicAddresses.js";
import { signWebhook } from "./signature.js";

export interface WebhookCall {
  /** The same key is queued once. */
  key: string;
  url: string;
  /** From `createWebhookSecret`. */
  secret: string;
  /** JSON text, or a value to write as JSON, with any bigint as a decimal string. */
  body: string | object;
}

type Payload = { url: string; secret: string; body: string };

const maxUrlLength = 2048;
const limits = { upstreamTimeoutMs: 10_000, maxReplyBytes: 65_536 };
const gone = 410;

/** Calls to URLs that users chose, and so are not trusted. */
export class UserWebhooks {
  readonly #outbox: Outbox<Payload>;
  readonly #allowPrivate: boolean;
  readonly #lookup: LookupFunction;

  constructor(backend: Backend) {
    const lookup = backend.lookup ?? systemLookup;
    this.#allowPrivate = backend.settings.webhooks.allowPrivate;
    this.#lookup = this.#allowPrivate ? lookup : onlyPublic(lookup);
    this.#outbox = new Outbox(backend, { name: "webhooks", concurrency: 32, deliver: this.#deliver.bind(this) });
  }

  /**
   * Why a URL can never be called, as words that follow its name, or undefined. Ask when a user registers one. A host
   * name is judged at each delivery, by the address that it has then.
   */
  checkUrl(text: string): string | undefined {
    if (text.length > maxUrlLength) return `must have at most ${maxUrlLength} characters`;
    const { data: url, error } = httpUrl.safeParse(text);
    if (!url) return error.issues[0]?.message;
    const host = urlToHttpOptions(url).hostname ?? "";
    const isPrivate = isIP(host) ? !isPublicAddress(host) : /(^|\.)localhost\.?$/.test(host);
    return isPrivate && !this.#allowPrivate ? "must be a public address" : undefined;
  }

  /** Queues a signed POST, which goes out at once, or when `tx` commits. False if the key was queued before. */
  send({ key, url, secret, body }: WebhookCall, tx?: Database): Promise<boolean> {
    const json =
      typeof body === "string"
        ? body
        : JSON.stringify(body, (_, value) => (typeof value === "bigint" ? `${value}` : value));
    return this.#outbox.add({ key, payload: { url, secret, body: json } }, tx);
  }

  close(): Promise<void> {
    return this.#outbox.close();
  }

  async #deliver({ url, secret, body }: Payload, id: string): Promise<Outcome> {
    // Node asks no lookup about an address that is written in the URL.
    const problem = this.checkUrl(url);
    if (problem) return { status: "failed", reason: `The URL ${problem}.` };

    const target = urlToHttpOptions(new URL(url));
    const agent = new (target.protocol === "https:" ? HttpsAgent : HttpAgent)({ lookup: this.#lookup });
    const headers = { "content-type": "application/json", "user-agent": "Mortise", ...signWebhook(secret, body, id) };
    try {
      return judge((await exchange({ ...target, method: "POST", agent, headers }, body, limits)).status);
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      // Only the status matters, however long the reply is.
      if (error.failure === "too_large" && error.status) return judge(error.status);
      return { status: "retry", reason: error.message };
    } finally {
      agent.destroy();
    }
  }
}

function judge(status: number): Outcome {
  if (status >= 200 && status < 300) return { status: "sent" };
  return { status: status === gone ? "failed" : "retry", reason: `The answer had status ${status}.` };
}
