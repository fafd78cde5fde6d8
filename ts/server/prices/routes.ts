import { createRoute, z } from "@hono/zod-openapi";
import { encodePriceValue, parsePriceRequestPath, SubscriptionOracleError } from "../../sdk/index.js";
import { rpcCodes } from "../api/RpcError.js";
import { toRpcError } from "../api/toRpcError.js";
import { jsonResponse, refusalSchema, refuse, reply } from "../http/replies.js";
import type { App, Shell } from "../shell.js";
import { PriceRefusal } from "./PriceRefusal.js";
import type { Prices } from "./Prices.js";
import type { Subscribers } from "./Subscribers.js";

/** Each throws a `PriceRefusal` that names its variables if it is off. */
export interface Parts {
  prices(): Prices;
  subscribers(): Subscribers;
}

/** A BLS check and signature hold the thread for as long as many ordinary calls do. */
const callsPerPrice = 20;

const off = { 501: jsonResponse("The service is off", refusalSchema) };
const nftId = z.string().regex(/^(0|[1-9]\d{0,76})$/, "must be a token's id, in decimal");
const lowerHex = (bytes: number) =>
  z.string().regex(new RegExp(`^[0-9a-f]{${2 * bytes}}$`), `must be ${bytes} bytes in lower-case hex, without 0x`);

const keys = createRoute({
  method: "get",
  path: "/keys",
  summary: "Lists the price provider's markets",
  responses: {
    200: jsonResponse(
      "The markets. `provider` is absent if the server does not sign for the OracleEntrypoint.",
      z.object({
        data: z.array(
          z.object({ key: z.string(), description: z.string(), marketId: z.string(), provider: z.string().optional() }),
        ),
      }),
    ),
    ...off,
  },
});

const fetchValue = createRoute({
  method: "get",
  path: "/fetch",
  summary: "A market's present price as an oracle value, unsigned",
  request: { query: z.object({ key: z.string().trim().optional().describe("A data key or a market's id") }) },
  responses: {
    200: jsonResponse("The value, or why there is none", z.union([z.object({ data: z.string() }), refusalSchema])),
    ...off,
  },
});

const price = createRoute({
  method: "get",
  path: "/v2/price/{marketId}/{publicKeyBLS}/{nftId}/{signature}",
  summary: "A signed price for the holder of a subscription",
  request: { params: z.object({ marketId: z.string(), publicKeyBLS: lowerHex(48), nftId, signature: lowerHex(96) }) },
  responses: {
    200: jsonResponse(
      "The price, which counts against the quota",
      z.object({ data: z.array(z.record(z.string(), z.union([z.string(), z.number()]))), signature: z.string() }),
    ),
    400: jsonResponse("The path is malformed", refusalSchema),
    401: jsonResponse("The key is not enrolled, or did not sign the request", refusalSchema),
    403: jsonResponse("The subscription has ended, or its quota is used up", refusalSchema),
    404: jsonResponse("There is no such subscription or market", refusalSchema),
    503: jsonResponse("The source or the node gave no usable answer", refusalSchema),
    ...off,
  },
});

const usage = createRoute({
  method: "get",
  path: "/v2/price-quota/{nftId}",
  summary: "How much of a subscription's quota is used",
  request: { params: z.object({ nftId }) },
  responses: {
    200: jsonResponse("The counts", z.object({ served: z.string(), quota: z.string(), expiresAt: z.number() })),
    404: jsonResponse("There is no such subscription", refusalSchema),
    ...off,
  },
});

/** None of these takes an API key: clients of Morpher's oracles send none. */
export function addPriceRoutes(app: App, { rateLimiter, settings }: Shell, parts: Parts): void {
  app.openapi(keys, () => answer(async () => ({ data: parts.prices().list() })));

  app.openapi(fetchValue, (context) =>
    answer(async () => {
      const prices = parts.prices();
      const { key } = context.req.valid("query");
      if (!key) return { error: "Name a market by adding ?key= to the URL. /keys lists them." };
      try {
        return { data: encodePriceValue(await prices.market(key).read()) };
      } catch (error) {
        if (error instanceof PriceRefusal) return { error: error.message, code: error.reason };
        throw error;
      }
    }),
  );

  // Hono answers HEAD by running GET, which would spend the quota on a price that nobody receives.
  app.use("/v2/price/*", async (context, next) => {
    if (context.req.method === "HEAD") return refuse(405, "Method not allowed", { allow: "GET" });
    const wanted = Math.min(callsPerPrice, settings.rateBurst) - 1;
    if (rateLimiter.takeAll(context.get("client"), wanted)) return next();
    const headers = { "retry-after": String(Math.ceil(callsPerPrice / settings.ratePerSecond)) };
    return refuse(429, `Too many requests. A price counts as ${callsPerPrice} calls.`, headers);
  });
  app.openapi(price, (context) =>
    answer(async () => parts.subscribers().answer(parsePriceRequestPath(new URL(context.req.url).pathname))),
  );

  app.openapi(usage, (context) =>
    answer(async () => {
      const { served, quota, expiresAt } = await parts.subscribers().usage(BigInt(context.req.valid("param").nftId));
      return { served: String(served), quota: String(quota), expiresAt };
    }),
  );
}

/** Typed as `never`, because Hono cannot match a status that is known only at run time to a route's answers. */
async function answer(work: () => Promise<unknown>): Promise<never> {
  return (await work().then((body) => reply(200, JSON.stringify(body)), toRefusal)) as never;
}

const subscriptionStatuses: Record<string, number> = {
  KEY_NOT_ENROLLED: 401,
  INVALID_BLS_SIGNATURE: 401,
  SUBSCRIPTION_UNKNOWN: 404,
};

function toRefusal(error: unknown): Response {
  const refusal = (status: number, message: string, details: unknown) =>
    reply(status, JSON.stringify({ error: message, ...(details as object) }));
  if (error instanceof PriceRefusal) return refusal(error.status, error.message, error.data);
  if (error instanceof SubscriptionOracleError) {
    return refusal(subscriptionStatuses[error.code] ?? 403, error.shortMessage, { code: error.code });
  }
  const known = toRpcError(error);
  if (!known) throw error;
  return refusal(known.code === rpcCodes.invalidParams ? 400 : 503, known.message, known.data);
}
