import { setTimeout as sleep } from "node:timers/promises";
import { createRoute, z } from "@hono/zod-openapi";
import { and, desc, eq, inArray } from "drizzle-orm";
import { Counter } from "prom-client";
import { getAddress } from "viem";
import type { RecoveryTask } from "../../../sdk/index.js";
import { address, chainId, uuid } from "../../api/fields.js";
import { RpcError } from "../../api/RpcError.js";
import type { Backend } from "../../backend.js";
import type { ServedChain } from "../../chains/connectChain.js";
import { jsonResponse, refusalSchema, reply } from "../../http/replies.js";
import type { ApiKey } from "../../keys/ApiKeys.js";
import type { App } from "../../shell.js";
import { admissionResponses, admit, Refusal, security } from "../admit.js";
import { type Relay, recoveryRelays as relays } from "../tables.js";
import { accept } from "./accept.js";
import type { Context } from "./context.js";
import { observe } from "./observe.js";
import { explain, invalid, RelayError } from "./RelayError.js";
import { parseRequest, requestSchema } from "./request.js";
import { sendStart } from "./send.js";

const listLength = 20;
const pollMs = 250;

const task = z
  .object({
    taskId: z.uuid(),
    chainId: z.int(),
    walletAddress: z.string(),
    newOwner: z.string(),
    status: z.enum(relays.status.enumValues),
    final: z.boolean(),
    transactionHash: z.string().optional(),
    executeAfter: z.int().optional(),
    endTransactionHash: z.string().optional(),
    error: z.string().optional(),
  })
  .openapi("RecoveryTask");

const relayRoute = createRoute({
  method: "post",
  path: "/recovery-account",
  summary: "Sends a recovery that guardians signed, and finalizes it when its grace period ends",
  security,
  request: { body: { required: true, content: { "application/json": { schema: requestSchema } } } },
  responses: {
    200: jsonResponse("The transaction was sent", z.object({ taskId: z.uuid(), transactionHash: z.string() })),
    ...admissionResponses,
    512: jsonResponse("The module or a limit refused it, or the server failed", refusalSchema),
    515: jsonResponse("The request cannot be read", refusalSchema),
  },
});

const readRoute = createRoute({
  method: "get",
  path: "/recovery-account/{taskId}",
  summary: "The state of a relayed recovery",
  security,
  request: { params: z.object({ taskId: uuid }) },
  responses: {
    200: jsonResponse("The task", task),
    ...admissionResponses,
    404: jsonResponse("There is no such task", refusalSchema),
  },
});

const listRoute = createRoute({
  method: "get",
  path: "/recovery-account",
  summary: `An account's latest ${listLength} relayed recoveries, newest first`,
  security,
  request: { query: z.object({ walletAddress: address, chainId: chainId.optional() }) },
  responses: { 200: jsonResponse("The tasks", z.object({ tasks: z.array(task) })), ...admissionResponses },
});

function assertOn(context: Context | undefined): asserts context {
  if (!context) throw new Refusal(403, "RECOVERY_OFF", "The recovery relayer is off. Set MORTISE_RECOVERY_RELAYER=on.");
}

/** `/recovery-account`. Without a `context` each route says that the relayer is off. */
export function addRelayRoutes(app: App, backend: Backend, context: Context | undefined): void {
  const requests = new Counter({
    name: "mortise_recovery_requests_total",
    help: "Requests to relay a recovery.",
    labelNames: ["outcome"],
    registers: [backend.metrics],
  });

  // The framework's validator would round a large number, and answer 400.
  app.openAPIRegistry.registerPath(relayRoute);
  app.post(relayRoute.path, async (http) => {
    try {
      const key = await admit(backend, http);
      assertOn(context);
      const { id: taskId, transactionHash } = await relay(context, key, await http.req.text());
      requests.inc({ outcome: "relayed" });
      return reply(200, JSON.stringify({ taskId, transactionHash }));
    } catch (err) {
      if (err instanceof Refusal) throw err;
      const explained = explain(err);
      if (!explained) backend.logger.error({ err }, "unexpected error");
      const { code, message } = explained ?? new RelayError("SERVER_ERROR", "Internal server error.");
      requests.inc({ outcome: code });
      throw new Refusal(code === "INVALID_REQUEST" ? 515 : 512, code, message);
    }
  });

  app.openapi(readRoute, async (http) => {
    await admit(backend, http);
    assertOn(context);
    const [row] = await backend.db
      .select()
      .from(relays)
      .where(eq(relays.id, http.req.valid("param").taskId));
    if (!row) throw new Refusal(404, "NOT_FOUND", "There is no task with that id.");
    return http.json(toTask(await refresh(context, row)), 200, { "cache-control": "no-store" });
  });

  app.openapi(listRoute, async (http) => {
    await admit(backend, http);
    assertOn(context);
    const query = http.req.valid("query");
    const chainIds = query.chainId === undefined ? backend.chains.all.map(({ id }) => id) : [query.chainId];
    const rows = await backend.db
      .select()
      .from(relays)
      .where(and(inArray(relays.chainId, chainIds), eq(relays.account, query.walletAddress)))
      .orderBy(desc(relays.createdAt))
      .limit(listLength);
    const tasks = await Promise.all(rows.map(async (row) => toTask(await refresh(context, row))));
    return http.json({ tasks }, 200, { "cache-control": "no-store" });
  });
}

async function relay(context: Context, key: ApiKey, body: string): Promise<Relay> {
  const request = parseRequest(body);
  const chain = chooseChain(context, request.chainId);
  let row = await refresh(context, await sendStart(context, chain, await accept(context, chain, key, request)));
  const waitUntil = Date.now() + context.settings.recovery.waitMs;
  while (row.status === "starting" && Date.now() < waitUntil) {
    await sleep(pollMs);
    row = await refresh(context, row);
  }
  if (row.status === "failed") throw new RelayError("RECOVERY_FAILED", row.error ?? "The transaction failed.");
  if (row.status === "cancelled") {
    throw new RelayError("RECOVERY_REQUEST_LAPSED", "This request was relayed and then cancelled. Sign a new one.");
  }
  return row;
}

function chooseChain({ chains }: Context, id: number | undefined): ServedChain {
  if (id === undefined && chains.all.length > 1)
    throw invalid("chainId is missing, and the server has several chains.");
  try {
    return chains.get(id);
  } catch (error) {
    throw error instanceof RpcError ? invalid(`chainId: ${error.message}`) : error;
  }
}

/** While the chain cannot be asked, the record is the best answer. */
async function refresh(context: Context, row: Relay): Promise<Relay> {
  try {
    return await observe(context, context.chains.get(row.chainId), row);
  } catch (err) {
    context.logger.warn({ err, taskId: row.id }, "a recovery could not be looked up");
    return row;
  }
}

function toTask(row: Relay): RecoveryTask {
  return {
    taskId: row.id,
    chainId: row.chainId,
    walletAddress: getAddress(row.account),
    newOwner: getAddress(row.newOwner),
    status: row.status,
    final: row.closedAt !== null,
    transactionHash: row.transactionHash ?? undefined,
    executeAfter: row.start?.executeAfter,
    endTransactionHash: row.endTransactionHash ?? undefined,
    error: row.error ?? undefined,
  };
}
