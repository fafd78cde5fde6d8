import { Agent as HttpAgent } from "node:http";
import { Agent as HttpsAgent } from "node:https";
import type { LookupFunction } from "node:net";
import { urlToHttpOptions } from "node:url";
import type { Logger } from "pino";
import { Counter, type Registry } from "prom-client";
import { createRedactor } from "./createRedactor.js";
import { type ExchangeLimits, exchange } from "./exchange.js";
import { UpstreamError } from "./UpstreamError.js";

export interface UpstreamClientOptions {
  settings: ExchangeLimits;
  logger: Logger;
  metrics: Registry;
  lookup?: LookupFunction;
}

/** `value` is `text` parsed, or undefined for an empty reply. */
export interface UpstreamReply {
  status: number;
  text: string;
  value: unknown;
}

export interface Upstream {
  /** Sends JSON text, once. The reply has the upstream's URL and keys hidden. Throws an `UpstreamError`. */
  post(json: string, extraHeaders?: Record<string, string>): Promise<UpstreamReply>;
  /**
   * Fetches a JSON document, once. Throws an `UpstreamError`. Nothing in it is hidden, because a document often names
   * its members after parts of its URL: take values from it, and never pass its text on.
   */
  get(extraHeaders?: Record<string, string>): Promise<UpstreamReply>;
}

const maxSockets = 256;
/** Below the five seconds after which many servers close an idle connection, perhaps just as we reuse it. */
const idleSocketMs = 4000;

/** The server's one way out. A URL goes in, and only its name ever comes back in replies, errors, logs and metrics. */
export class UpstreamClient {
  readonly #options: UpstreamClientOptions;
  readonly #requests: Counter<"upstream" | "outcome">;

  constructor(options: UpstreamClientOptions) {
    this.#options = options;
    this.#requests = new Counter({
      name: "mortise_upstream_requests_total",
      help: "Requests to upstreams, by the reply's class of status or the kind of failure.",
      labelNames: ["upstream", "outcome"],
      registers: [options.metrics],
    });
  }

  /** Call this once for each configured URL. Each gets its own connections, so a slow one holds up no other. */
  connect(name: string, url: URL): Upstream {
    const { settings, logger, lookup } = this.#options;
    const Agent = url.protocol === "https:" ? HttpsAgent : HttpAgent;
    const { protocol, hostname, port, path, auth } = urlToHttpOptions(url);
    const agent = new Agent({ keepAlive: true, maxSockets, timeout: idleSocketMs, lookup });
    const headers = ["host", url.host];
    if (auth) headers.push("authorization", `Basic ${Buffer.from(auth).toString("base64")}`);
    const redact = createRedactor(url);

    const send = async (method: string, body: string, own: Record<string, string>, hide: typeof redact) => {
      try {
        // Node sends a list of headers as it is, which is quicker than an object.
        const sent = [...headers, ...Object.entries(own).flat()];
        const request = { method, protocol, host: hostname, port, path, agent, headers: sent };
        const { status, text } = await exchange(request, body, settings);
        const reply = readReply(status, text, hide);
        this.#requests.inc({ upstream: name, outcome: `${Math.floor(status / 100)}xx` });
        return reply;
      } catch (error) {
        if (error instanceof UpstreamError) {
          this.#requests.inc({ upstream: name, outcome: error.failure });
          logger.warn({ upstream: name, failure: error.failure, status: error.status }, error.message);
        }
        throw error;
      }
    };

    return {
      post(json, extraHeaders) {
        const content = { "content-type": "application/json", "content-length": String(Buffer.byteLength(json)) };
        return send("POST", json, { ...content, ...extraHeaders }, redact);
      },
      get: (extraHeaders) =>
        send("GET", "", { accept: "application/json", "user-agent": "mortise", ...extraHeaders }, (json) => json),
    };
  }
}

function readReply(status: number, text: string, redact: (json: string) => string): UpstreamReply {
  if (text.trim() === "") return { status, text: "", value: undefined };
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw new UpstreamError("not_json", "The reply is not JSON.", status);
  }
  const redacted = redact(text);
  return { status, text: redacted, value: redacted === text ? value : JSON.parse(redacted) };
}
