import { createRoute, z } from "@hono/zod-openapi";
import type { Context as HttpContext } from "hono";
import { requireEmailRecovery } from "../../sdk/recovery/email/state.js";
import { bytes32 } from "../api/fields.js";
import { RpcError } from "../api/RpcError.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { jsonResponse, refusalSchema, reply } from "../http/replies.js";
import type { ApiKeys } from "../keys/ApiKeys.js";
import { readBearer } from "../keys/authenticate.js";
import type { App } from "../shell.js";
import type { Context } from "./context.js";
import { describeGuardians, invite } from "./invitations.js";
import { Postponement, Refusal, toRefusal } from "./Refusal.js";
import { findRequest, listRequests, requestVotes } from "./requests.js";
import * as schemas from "./schemas.js";

const refusals = {
  400: jsonResponse("The input is invalid, or the chain's state refuses it. `code` says why.", refusalSchema),
  401: jsonResponse("The API key is missing, unknown or revoked", refusalSchema),
  403: jsonResponse("The email relayer is off", refusalSchema),
  404: jsonResponse("The relayer knows of no such request", refusalSchema),
  429: jsonResponse("The client is over its rate, or the API key over a daily limit", refusalSchema),
  503: jsonResponse("The chain's node is unavailable", refusalSchema),
};

const body = <Schema extends z.ZodType>(schema: Schema) => ({
  body: { required: true, content: { "application/json": { schema } } },
});
const answers = (description: string, schema: z.ZodType) => ({
  security: [{ apiKey: [] }],
  responses: { 200: jsonResponse(description, schema), ...refusals },
});

const postInvitations = createRoute({
  method: "post",
  path: "/email-recovery/invitations",
  summary: "Mails up to 32 enrolled guardians their invitation, within MORTISE_EMAIL_INVITATIONS_PER_DAY",
  request: body(schemas.invite),
  ...answers("The account's guardians, and what became of each invitation", schemas.invited),
});

const getGuardians = createRoute({
  method: "get",
  path: "/email-recovery/guardians",
  summary: "Reads an account's email guardians, without their addresses",
  request: { query: schemas.target },
  ...answers("The account's guardians", schemas.guardians),
});

const postRequest = createRoute({
  method: "post",
  path: "/email-recovery/requests",
  summary: "Asks an account's guardians to vote for a new owner, within MORTISE_EMAIL_REQUESTS_PER_DAY",
  request: body(schemas.petition),
  ...answers("The request", schemas.request),
});

const getRequests = createRoute({
  method: "get",
  path: "/email-recovery/requests",
  summary: "Lists an account's latest 20 requests at this relayer, newest first",
  request: { query: schemas.target },
  ...answers("The requests", z.object({ requests: z.array(schemas.request) })),
});

const getRequest = createRoute({
  method: "get",
  path: "/email-recovery/requests/{recoveryHash}",
  summary: "Reads a request's state from the chain",
  request: { params: z.object({ recoveryHash: bytes32 }) },
  ...answers("The request", schemas.request),
});

/** `/email-recovery`. Without `relayer`, each route says how to turn it on. */
export function addEmailRoutes(app: App, keys: ApiKeys, relayer: Context | undefined): void {
  /** Typed `never` because Hono's types admit only the responses that `context.json` makes. */
  async function serve(http: HttpContext, work: (context: Context, apiKeyId: string) => Promise<object>) {
    return (await respond(http, work).catch(answerFailure)) as never;
  }

  async function respond(http: HttpContext, work: (context: Context, apiKeyId: string) => Promise<object>) {
    if (!relayer) return decline(403, "SERVICE_OFF", "The email relayer is off. Set MORTISE_EMAIL_RELAYER=on.");
    const key = await keys.find(readBearer(http));
    if (key) return reply(200, JSON.stringify(await work(relayer, key.id)));
    return decline(401, "UNAUTHORIZED", "This route needs an API key as a Bearer token.", {
      "www-authenticate": "Bearer",
    });
  }

  const locate = <Input extends { chainId?: number }>({ chains }: Context, input: Input) => ({
    ...input,
    chainId: chains.get(input.chainId).id,
  });

  app.openapi(postInvitations, (http) =>
    serve(http, (context, apiKeyId) => invite(context, { ...locate(context, http.req.valid("json")), apiKeyId })),
  );
  app.openapi(getGuardians, (http) =>
    serve(http, async (context) => {
      const target = locate(context, http.req.valid("query"));
      const state = await requireEmailRecovery(context.chains.get(target.chainId).client, target);
      return describeGuardians(context, target, state);
    }),
  );
  app.openapi(postRequest, (http) =>
    serve(http, (context, apiKeyId) => requestVotes(context, { ...locate(context, http.req.valid("json")), apiKeyId })),
  );
  app.openapi(getRequests, (http) =>
    serve(http, async (context) => ({
      requests: await listRequests(context, locate(context, http.req.valid("query"))),
    })),
  );
  app.openapi(getRequest, (http) =>
    serve(http, async (context) => {
      const request = await findRequest(context, http.req.valid("param").recoveryHash);
      if (!request) throw new Refusal("UNKNOWN_REQUEST", "The relayer knows of no request with this recovery hash.");
      return request;
    }),
  );
}

function answerFailure(error: unknown): Response {
  const refusal = toRefusal(error);
  if (refusal) return decline(refusal.code === "UNKNOWN_REQUEST" ? 404 : 400, refusal.code, refusal.message);
  if (error instanceof Postponement) return decline(429, error.code, error.message);
  // Only `chains.get` throws one here.
  if (error instanceof RpcError)
    return decline(400, "UNSUPPORTED_CHAIN", error.message.replace("adding ?chainId= to the URL", "its chainId"));
  const outage = UnavailableError.findIn(error);
  if (outage) return decline(503, "UNREACHABLE", outage.message);
  throw error;
}

function decline(status: number, code: string, error: string, headers?: Record<string, string>): Response {
  return reply(status, JSON.stringify({ error, code }), headers);
}
