import { type RouteConfig, z } from "@hono/zod-openapi";
import { jsonResponse, refusalSchema, refuse } from "../http/replies.js";
import { answerSchema, callSchema, readCall } from "../jsonRpc/messages.js";
import { rawChildren } from "../jsonRpc/rawJson.js";
import type { App, Shell } from "../shell.js";
import { forward } from "./forward.js";
import { screen } from "./screen.js";
import { chainPattern, toChainName } from "./settings.js";

const defaultChain = "eth-mainnet";

const description: RouteConfig = {
  method: "post",
  path: "/rpc",
  summary: "Forwards a JSON-RPC call, or a batch, to a chain's node",
  request: {
    headers: z.object({ "x-chain": z.string().regex(chainPattern).default(defaultChain) }),
    body: { required: true, content: { "application/json": { schema: z.union([callSchema, z.array(callSchema)]) } } },
  },
  responses: {
    200: jsonResponse(
      "The node's answers, and errors for refused calls",
      z.union([answerSchema, z.array(answerSchema)]),
    ),
    204: { description: "Every call was a notification" },
    400: jsonResponse("The body is not JSON, the batch is empty, or x-chain is malformed", refusalSchema),
    403: jsonResponse("The origin is not allowed", refusalSchema),
    413: jsonResponse("The body or the batch is too large", refusalSchema),
    429: jsonResponse("The caller is over its rate", refusalSchema),
    500: jsonResponse("No upstream is set for the chain", refusalSchema),
    502: jsonResponse("The upstream failed", refusalSchema),
  },
};

/** `POST /rpc` */
export function addProxy(app: App, { settings, upstreams, rateLimiter }: Shell): void {
  const { chainUrls, fallbackUrl, methods } = settings.proxy;
  const chains = new Map([...chainUrls].map(([chain, url]) => [chain, upstreams.connect(`rpc:${chain}`, url)]));
  const fallback = fallbackUrl && upstreams.connect("rpc", fallbackUrl);

  // Not `app.openapi`, which would judge a batch as a whole and lose the digits of large numbers.
  app.openAPIRegistry.registerPath(description);
  app.post("/rpc", async (context) => {
    const chain = context.req.header("x-chain") || defaultChain;
    if (!chainPattern.test(chain)) return refuse(400, `x-chain must be a chain's name, such as ${defaultChain}.`);
    const upstream = chains.get(toChainName(chain)) ?? fallback;
    if (!upstream) {
      return refuse(500, `Missing upstream for chain "${chain}". Set ALCHEMY_API_URL or chain-specific env.`);
    }

    let json: string;
    let body: unknown;
    try {
      json = await context.req.text();
      body = JSON.parse(json);
    } catch {
      return refuse(400, "Invalid JSON body");
    }
    if (!Array.isArray(body)) return forward(upstream, screen([readCall(body, json)], methods, 1), false);

    const batch: unknown[] = body;
    if (batch.length === 0) return refuse(400, "The batch is empty.");
    if (batch.length > settings.maxBatchLength) {
      return refuse(413, `The batch has more than ${settings.maxBatchLength} entries.`);
    }
    // The request itself has paid for the first entry.
    const paidFor = 1 + rateLimiter.take(context.get("client"), batch.length - 1);
    const entries = rawChildren(json).map((entry, index) => readCall(batch[index], entry));
    return forward(upstream, screen(entries, methods, paidFor), true);
  });
  app.all("/rpc", () => refuse(405, "Method not allowed", { allow: "POST" }));
}
