import { type RouteConfig, z } from "@hono/zod-openapi";
import { jsonResponse, refusalSchema } from "../http/replies.js";
import { answerSchema } from "../jsonRpc/messages.js";
import type { App } from "../shell.js";
import type { Method, Methods } from "./Methods.js";

const schemas = "#/components/schemas";

const responses = {
  200: jsonResponse("An answer for each call that has an id", z.union([answerSchema, z.array(answerSchema)])),
  204: { description: "Every call was a notification" },
  400: jsonResponse("The body is not JSON, the batch is empty, or chainId is malformed", answerSchema),
  401: jsonResponse("The API key is missing, unknown or revoked", answerSchema),
  403: jsonResponse("The origin is not allowed", refusalSchema),
  413: jsonResponse("The body or the batch is too large", z.union([refusalSchema, answerSchema])),
  429: jsonResponse("The caller is over its rate", refusalSchema),
  503: jsonResponse("The database is unavailable", answerSchema),
};

/** Puts `/v2` in the OpenAPI document, with a schema named after each method. */
export function describeApi({ openAPIRegistry: registry }: App, methods: Methods): void {
  const references = methods.entries().map(([name, method]) => {
    registry.registerComponent("schemas", name, describeCall(name, method));
    return { $ref: `${schemas}/${name}` };
  });
  const call = { anyOf: [...references, { $ref: `${schemas}/JsonRpcCall` }] };
  const schema = { anyOf: [call, { type: "array" as const, items: call }] };
  const request = {
    query: z.object({ chainId: z.string().optional().describe("The chain, for a method whose parameters name none") }),
    body: { required: true, content: { "application/json": { schema } } },
  };
  const summary = "Answers a JSON-RPC call, or a batch. Allowed node and bundler methods are passed on to the chain.";
  const route = { method: "post", summary, responses } satisfies Partial<RouteConfig>;

  registry.registerComponent("securitySchemes", "apiKey", { type: "http", scheme: "bearer" });
  registry.registerPath({ ...route, path: "/v2", security: [{ apiKey: [] }], request });
  const params = z.object({ apiKey: z.string() });
  registry.registerPath({ ...route, path: "/v2/{apiKey}", request: { ...request, params } });
}

function describeCall(name: string, { summary, params }: Method) {
  const call = z.object({
    jsonrpc: z.literal("2.0"),
    id: z.union([z.number(), z.string(), z.null()]).optional(),
    method: z.literal(name),
    params,
  });
  const { $schema: _, ...schema } = z.toJSONSchema(call.describe(summary), { io: "input", unrepresentable: "any" });
  // A recursive schema refers to its own parts from the root, and the root is now the whole document.
  return JSON.parse(JSON.stringify(schema).replaceAll('"$ref":"#', () => `"$ref":"${schemas}/${name}`));
}
