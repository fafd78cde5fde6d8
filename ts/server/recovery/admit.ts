import { OpenAPIHono } from "@hono/zod-openapi";
import type { Context } from "hono";
import type { Backend } from "../backend.js";
import { answerError, jsonResponse, refusalSchema, refuseInvalidInput, reply } from "../http/replies.js";
import type { ApiKey } from "../keys/ApiKeys.js";
import { readBearer } from "../keys/authenticate.js";
import type { App } from "../shell.js";

export const security = [{ apiKey: [] }];

export const admissionResponses = {
  401: jsonResponse("The API key is missing, unknown or revoked", refusalSchema),
  403: jsonResponse("The service is off", refusalSchema),
};

/** An answer other than 200, in words that are safe to show. */
export class Refusal extends Error {
  override name = "Refusal";

  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }

  toResponse(): Response {
    const headers = this.status === 401 ? { "www-authenticate": "Bearer" } : undefined;
    return reply(this.status, JSON.stringify({ error: this.message, code: this.code }), headers);
  }
}

export async function admit({ keys }: Backend, context: Context): Promise<ApiKey> {
  const key = await keys.find(readBearer(context));
  if (key) return key;
  throw new Refusal(401, "UNAUTHORIZED", "The API key is missing, unknown or revoked. Send it as a Bearer token.");
}

/** The routes that `add` adds may throw a `Refusal`. */
export function withRefusals(app: App, backend: Backend, add: (routes: App) => void): void {
  const routes: App = new OpenAPIHono({ defaultHook: refuseInvalidInput });
  routes.onError((error) => (error instanceof Refusal ? error.toResponse() : answerError(error, backend.logger)));
  add(routes);
  app.route("/", routes);
}
