import { createRoute, z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import { uuid } from "../api/fields.js";
import type { Backend } from "../backend.js";
import { jsonResponse, refusalSchema } from "../http/replies.js";
import type { App } from "../shell.js";
import { readKeyUse } from "./keyUse.js";
import { rewrapSome, sealedTableNames } from "./rewrapSome.js";
import type { Vault } from "./Vault.js";

const place = z.object({
  table: z.enum(sealedTableNames),
  id: z.string().regex(/^[\w-]{1,200}$/, "must be a row's id"),
});
const keyUse = z.object({ id: z.string(), state: z.enum(["current", "old", "missing"]), secrets: z.int() });
const noKeys = jsonResponse("The server has no master keys", refusalSchema);

const batch = z.strictObject({
  limit: z.int("must be a whole number").min(1, "must be at least 1").max(1000, "must be at most 1000").default(200),
  after: place
    .refine(
      ({ table, id }) => table !== "mfa_factors" || uuid.safeParse(id).success,
      "must be an earlier answer's `next`",
    )
    .nullish(),
});

const list = createRoute({
  method: "get",
  path: "/admin/master-keys",
  summary: "Counts the stored secrets under each master key",
  responses: { 200: jsonResponse("The current key first", z.object({ keys: z.array(keyUse) })), 409: noKeys },
});

const rotate = createRoute({
  method: "post",
  path: "/admin/master-keys/rotate",
  summary: "Moves some of the stored secrets to the current master key",
  request: { body: { required: true, content: { "application/json": { schema: batch } } } },
  responses: {
    200: jsonResponse(
      "Pass `next` as `after`, until it is null",
      z.object({ rewrapped: z.int(), failed: z.array(place.extend({ error: z.string() })), next: place.nullable() }),
    ),
    400: jsonResponse("`limit` or `after` is invalid", refusalSchema),
    409: noKeys,
  },
});

/** `/admin/master-keys` */
export function addMasterKeyRoutes(app: App, { db, vault }: Backend): void {
  function requireVault(): Vault {
    if (vault) return vault;
    throw new HTTPException(409, { message: "This server has no master keys. Set MORTISE_MASTER_KEYS." });
  }

  app.openapi(list, async (context) => context.json({ keys: await readKeyUse(db, requireVault()) }, 200));
  app.openapi(rotate, async (context) => {
    const { limit, after } = context.req.valid("json");
    return context.json(await rewrapSome(db, requireVault(), limit, after ?? undefined), 200);
  });
}
