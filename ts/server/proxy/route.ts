import { type RouteConfig, z } from "@hono/zod-openapi";
import { jsonResponse, refusalSchema, refuse } from "../http/replies.js";
import { answerSchema, callSchema } from "../jsonRpc/messages.js";
import { readRequest } from "../jsonRpc/readRequest.js";
import { screen } from "../jsonRpc/screen.js";
import type { App, Shell } from "../shell.js";
import { forward } from "./forward.js";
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
export function addProxy(app: App, shell: Shell): void {
  const { settings, upstreams } = shell;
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

    const request = await readRequest(context, shell);
    if ("problem" in request) return refuse(request.status, request.problem);
    return forward(upstream, screen(request.entries, methods, request.paidFor), request.isBatch);
  });
  app.all("/rpc", () => refuse(405, "Method not allowed", { allow: "POST" }));
}
