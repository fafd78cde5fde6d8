import { createRoute, z } from "@hono/zod-openapi";
import { uuid } from "../api/fields.js";
import { jsonResponse, refusalSchema } from "../http/replies.js";
import type { App } from "../shell.js";
import type { ApiKeys } from "./ApiKeys.js";

const name = z
  .string("must be text")
  .trim()
  .regex(/^[^\p{Cc}\p{Cs}]{1,100}$/u, "must be 1 to 100 characters on one line")
  .openapi({ pattern: "^.{1,100}$" });

const key = z
  .object({ id: z.uuid(), name: z.string(), createdAt: z.iso.datetime(), revokedAt: z.iso.datetime().nullable() })
  .openapi("ApiKey");

const create = createRoute({
  method: "post",
  path: "/admin/keys",
  summary: "Makes an API key",
  request: { body: { required: true, content: { "application/json": { schema: z.strictObject({ name }) } } } },
  responses: {
    201: jsonResponse(
      "The key. Its secret is never shown again.",
      z.object({ id: z.uuid(), name: z.string(), secret: z.string() }),
    ),
    400: jsonResponse("The name is missing or invalid", refusalSchema),
  },
});

const list = createRoute({
  method: "get",
  path: "/admin/keys",
  summary: "Lists the API keys, oldest first",
  responses: { 200: jsonResponse("Every key, the revoked included", z.object({ keys: z.array(key) })) },
});

const revoke = createRoute({
  method: "delete",
  path: "/admin/keys/{id}",
  summary: "Revokes an API key, at once and on every replica",
  request: { params: z.object({ id: uuid }) },
  responses: { 200: jsonResponse("The revoked key", key), 404: jsonResponse("There is no such key", refusalSchema) },
});

/** `/admin/keys` */
export function addKeyRoutes(app: App, keys: ApiKeys): void {
  app.openAPIRegistry.registerComponent("securitySchemes", "adminKey", { type: "http", scheme: "bearer" });
  app.openapi(create, async (context) =>
    context.json(await keys.create(context.req.valid("json").name), 201, { "Cache-Control": "no-store" }),
  );
  app.openapi(list, async (context) => context.json({ keys: await keys.list() }, 200));
  app.openapi(revoke, async (context) => {
    const revoked = await keys.revoke(context.req.valid("param").id);
    return revoked ? context.json(revoked, 200) : context.json({ error: "There is no key with that id." }, 404);
  });
}
