import { createRoute, z } from "@hono/zod-openapi";
import { and, eq, gt } from "drizzle-orm";
import { HTTPException } from "hono/http-exception";
import { getAddress } from "viem";
import type { KeeperJob } from "../../sdk/keeper/job.js";
import { uuid } from "../api/fields.js";
import { rpcCodes } from "../api/RpcError.js";
import { toRpcError } from "../api/toRpcError.js";
import type { Backend } from "../backend.js";
import type { ServedChain } from "../chains/connectChain.js";
import { jsonResponse, refusalSchema, refuse } from "../http/replies.js";
import { readBearer } from "../keys/authenticate.js";
import type { App } from "../shell.js";
import type { Keeper } from "./context.js";
import { toReference } from "./discover.js";
import { registerStrategy, registerSubject } from "./register.js";
import { job, jobQuery, signedStrategy, subject } from "./schemas.js";
import { type JobRow, keeperJobs } from "./tables.js";

declare module "hono" {
  interface ContextVariableMap {
    keeperKeyId: string;
  }
}

const security = [{ apiKey: [] }];
const refused = (description: string) => jsonResponse(description, refusalSchema);
const refusals = {
  400: refused("The input is invalid, or the chain is not served"),
  401: refused("The API key is missing, unknown or revoked"),
  403: refused("The keeper is off, or does not serve the account"),
};
const unavailable = { 503: refused("The node gave no usable answer") };
const json = <Schema extends z.ZodType>(schema: Schema) => ({
  body: { required: true, content: { "application/json": { schema } } },
});

const addStrategy = createRoute({
  method: "post",
  path: "/keeper/strategies",
  summary: "Hands the keeper a signed strategy to run",
  security,
  request: json(signedStrategy),
  responses: {
    200: jsonResponse("Its job", job),
    ...refusals,
    409: refused("Another strategy has this nonce"),
    422: refused("The module would not accept the strategy"),
    429: refused("The account or the API key has too many strategies"),
    ...unavailable,
  },
});

const addJob = createRoute({
  method: "post",
  path: "/keeper/jobs",
  summary: "Points the keeper at a payment request or a DCA plan from before its first block",
  security,
  request: json(subject),
  responses: {
    200: jsonResponse("Its job", job),
    ...refusals,
    422: refused("There is nothing to run"),
    ...unavailable,
  },
});

const listJobs = createRoute({
  method: "get",
  path: "/keeper/jobs",
  summary: "Lists an account's jobs, at most 100 at a time",
  security,
  request: { query: jobQuery },
  responses: {
    200: jsonResponse("Pass `next` as `after` for more", z.object({ jobs: z.array(job), next: z.uuid().optional() })),
    ...refusals,
  },
});

const getJob = createRoute({
  method: "get",
  path: "/keeper/jobs/{id}",
  summary: "Reads a job's state",
  security,
  request: { params: z.object({ id: uuid }) },
  responses: { 200: jsonResponse("The job", job), ...refusals, 404: refused("There is no such job") },
});

/** `/keeper`. Without `keeperOf`, every route says how to turn the keeper on. */
export function addKeeperRoutes(app: App, backend: Backend, keeperOf: ((chain: ServedChain) => Keeper) | undefined) {
  const { db, chains, keys } = backend;
  app.use("/keeper/*", async (context, next) => {
    if (!keeperOf) return refuse(403, "The keeper is off. Set MORTISE_KEEPER=on.");
    const key = await keys.find(readBearer(context));
    if (!key) return refuse(401, "This route needs an API key as a Bearer token.", { "www-authenticate": "Bearer" });
    context.set("keeperKeyId", key.id);
    context.header("Cache-Control", "no-store");
    return next();
  });
  if (!keeperOf) return;

  async function onChain<T>(chainId: number | undefined, work: (keeper: Keeper) => Promise<T>): Promise<T> {
    try {
      if (chainId === undefined && chains.all.length > 1) {
        throw new HTTPException(400, { message: "chainId: is required, since the server has several chains" });
      }
      return await work((keeperOf as NonNullable<typeof keeperOf>)(chains.get(chainId)));
    } catch (error) {
      const known = toRpcError(error);
      if (!known) throw error;
      throw new HTTPException(known.code === rpcCodes.unavailable ? 503 : 400, { message: known.message });
    }
  }

  app.openapi(addStrategy, async (context) => {
    const signed = context.req.valid("json");
    const row = await onChain(signed.chainId, (keeper) => registerStrategy(keeper, signed, context.get("keeperKeyId")));
    return context.json(toJob(row), 200);
  });

  app.openapi(addJob, async (context) => {
    const { chainId, kind, account, reference } = context.req.valid("json");
    const row = await onChain(chainId, (keeper) =>
      registerSubject(keeper, { chainId: keeper.chain.id, kind, account, reference: toReference(reference) }),
    );
    return context.json(toJob(row), 200);
  });

  app.openapi(listJobs, async (context) => {
    const { chainId, account, kind, after, limit } = context.req.valid("query");
    const filters = [kind && eq(keeperJobs.kind, kind), after ? gt(keeperJobs.id, after) : undefined];
    const rows = await onChain(chainId, async ({ chain }) =>
      db
        .select()
        .from(keeperJobs)
        .where(and(eq(keeperJobs.chainId, chain.id), eq(keeperJobs.account, account), ...filters))
        .orderBy(keeperJobs.id)
        .limit(limit + 1),
    );
    const jobs = rows.slice(0, limit).map(toJob);
    return context.json({ jobs, next: rows.length > limit ? jobs.at(-1)?.id : undefined }, 200);
  });

  app.openapi(getJob, async (context) => {
    const [row] = await db
      .select()
      .from(keeperJobs)
      .where(eq(keeperJobs.id, context.req.valid("param").id));
    return row ? context.json(toJob(row), 200) : context.json({ error: "There is no job with that id." }, 404);
  });
}

/** Never with a strategy's terms or signature, since whoever holds those can run it. */
function toJob(row: JobRow): KeeperJob {
  const { id, chainId, kind, reference, status, failures } = row;
  return {
    id,
    chainId,
    kind,
    account: getAddress(row.account),
    reference,
    status,
    reason: row.reason ?? undefined,
    dueAt: row.dueAt ?? undefined,
    checkAt: row.checkAt ?? undefined,
    failures,
    transactionHash: row.transactionHash ?? undefined,
  };
}
