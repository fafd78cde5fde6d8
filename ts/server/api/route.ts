import type { Context } from "hono";
import type { Backend } from "../backend.js";
import { refuse, reply } from "../http/replies.js";
import { writeError } from "../jsonRpc/messages.js";
import { readRequest } from "../jsonRpc/readRequest.js";
import { screen } from "../jsonRpc/screen.js";
import type { ApiKey } from "../keys/ApiKeys.js";
import { readBearer } from "../keys/authenticate.js";
import type { App, AppEnv } from "../shell.js";
import { Dispatcher } from "./Dispatcher.js";
import { describeApi } from "./describeApi.js";
import { chainId } from "./fields.js";
import { rpcCodes } from "./RpcError.js";

/** `POST /v2/:apiKey` and `POST /v2`. Add it after every service has added its methods. */
export function addApi(app: App, backend: Backend): void {
  const dispatcher = new Dispatcher(backend);

  async function answer(context: Context<AppEnv>): Promise<Response> {
    let key: ApiKey | undefined;
    try {
      key = await backend.keys.find(context.req.param("apiKey") ?? readBearer(context));
    } catch (err) {
      backend.logger.error({ err }, "cannot look up an API key");
      return refuseRequest(503, rpcCodes.unavailable, "The server's database is unavailable.");
    }
    if (!key) return refuseRequest(401, rpcCodes.unauthorized, "The API key is missing, unknown or revoked.");
    const chain = chainId.optional().safeParse(context.req.query("chainId"));
    if (!chain.success) return refuseRequest(400, rpcCodes.invalidRequest, "chainId in the URL must be a chain id.");

    const request = await readRequest(context, backend);
    if ("problem" in request) {
      return refuseRequest(request.status, request.isJson ? rpcCodes.invalidRequest : rpcCodes.parse, request.problem);
    }
    const { calls, refusals } = screen(request.entries, dispatcher.allowed, request.paidFor);
    const answers = [...(await dispatcher.answer(calls, { key, chainId: chain.data })), ...refusals];
    if (answers.length === 0) return new Response(null, { status: 204 });
    return reply(200, request.isBatch ? `[${answers.join(",")}]` : answers.join(""));
  }

  describeApi(app, backend.methods);
  for (const path of ["/v2", "/v2/:apiKey"]) {
    app.post(path, answer);
    app.all(path, () => refuse(405, "Method not allowed", { allow: "POST" }));
  }
}

function refuseRequest(status: number, code: number, message: string): Response {
  return reply(status, writeError("null", code, message));
}
