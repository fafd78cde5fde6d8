import type { Context } from "hono";
import type { Logger } from "pino";
import { numberToHex } from "viem";
import type { Backend } from "../backend.js";
import { refuse, reply } from "../http/replies.js";
import type { Call } from "../jsonRpc/messages.js";
import { writeError } from "../jsonRpc/messages.js";
import { readRequest } from "../jsonRpc/readRequest.js";
import { screen } from "../jsonRpc/screen.js";
import { readBearer } from "../keys/authenticate.js";
import type { App, AppEnv } from "../shell.js";
import { chainId } from "./fields.js";
import type { Caller, Methods } from "./Methods.js";
import { rpcCodes } from "./RpcError.js";
import { toRpcError } from "./toRpcError.js";

/** `POST /v2/:apiKey` and `POST /v2`. Add it after every service has added its methods. */
export function addApi(app: App, backend: Backend): void {
  const { methods, keys, logger } = backend;
  const names = new Set(methods.entries().map(([name]) => name));

  async function answer(context: Context<AppEnv>): Promise<Response> {
    const key = await keys.find(context.req.param("apiKey") ?? readBearer(context));
    if (!key) return refuseRequest(401, rpcCodes.unauthorized, "The API key is missing, unknown or revoked.");
    const chain = chainId.optional().safeParse(context.req.query("chainId"));
    if (!chain.success) return refuseRequest(400, rpcCodes.invalidRequest, "chainId in the URL must be a chain id.");

    const request = await readRequest(context, backend);
    if ("problem" in request) {
      return refuseRequest(request.status, request.isJson ? rpcCodes.invalidRequest : rpcCodes.parse, request.problem);
    }
    const { calls, refusals } = screen(request.entries, names, request.paidFor);
    const results = await Promise.all(calls.map((call) => run(call, methods, { key, chainId: chain.data }, logger)));
    const answers = [...results.filter((result) => result !== undefined), ...refusals];
    if (answers.length === 0) return new Response(null, { status: 204 });
    return reply(200, request.isBatch ? `[${answers.join(",")}]` : answers.join(""));
  }

  for (const path of ["/v2", "/v2/:apiKey"]) {
    app.post(path, answer);
    app.all(path, () => refuse(405, "Method not allowed", { allow: "POST" }));
  }
}

function refuseRequest(status: number, code: number, message: string): Response {
  return reply(status, writeError("null", code, message));
}

async function run({ id, method, params }: Call, methods: Methods, caller: Caller, logger: Logger) {
  let outcome: string;
  try {
    const result = await methods.call(method, params && JSON.parse(params), caller);
    outcome = `"result":${toJson(result ?? null)}`;
  } catch (err) {
    const known = toRpcError(err);
    if (!known) logger.error({ method, err }, "unexpected error");
    const { code, message, data } = known ?? { code: rpcCodes.internal, message: "Internal error", data: undefined };
    outcome = `"error":${toJson({ code, message, data })}`;
  }
  return id === undefined ? undefined : `{"jsonrpc":"2.0","id":${id},${outcome}}`;
}

function toJson(value: unknown): string {
  return JSON.stringify(value, (_, member) => (typeof member === "bigint" ? numberToHex(member) : member));
}
