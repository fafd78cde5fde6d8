import { createRoute, z } from "@hono/zod-openapi";
import { jsonResponse } from "./http/replies.js";
import type { App, Shell } from "./shell.js";

const health = createRoute({
  method: "get",
  path: "/health",
  summary: "Whether the server takes requests",
  responses: {
    200: jsonResponse("Ready", z.object({ status: z.literal("ok") })),
    503: jsonResponse("Starting, stopping, or without its database", z.object({ status: z.literal("unavailable") })),
  },
});

const metrics = createRoute({
  method: "get",
  path: "/metrics",
  summary: "Prometheus metrics",
  responses: { 200: { description: "Prometheus's text format", content: { "text/plain": { schema: z.string() } } } },
});

/** The routes by which the server describes itself. */
export function addStatusRoutes(app: App, shell: Shell, isReady: () => boolean | Promise<boolean>): void {
  app.openapi(health, async (context) =>
    (await isReady())
      ? context.json({ status: "ok" as const }, 200)
      : context.json({ status: "unavailable" as const }, 503),
  );
  app.openapi(metrics, async (context) =>
    context.text(await shell.metrics.metrics(), 200, { "Content-Type": shell.metrics.contentType }),
  );

  // Made on first use, when every service has added its routes.
  let document: string | undefined;
  app.get("/openapi.json", (context) => {
    document ??= JSON.stringify(describe(app));
    return context.body(document, 200, { "Content-Type": "application/json" });
  });
}

function describe(app: App) {
  const document = app.getOpenAPI31Document({ openapi: "3.1.0", info: { title: "Mortise", version: "1" } });
  // One middleware guards these routes, so none of them declares it.
  for (const [path, item] of Object.entries(document.paths ?? {})) {
    if (!path.startsWith("/admin/")) continue;
    for (const operation of [item.get, item.post, item.patch, item.delete]) {
      if (!operation) continue;
      operation.security = [{ adminKey: [] }];
      operation.responses = { ...operation.responses, 401: { description: "The admin key is missing or wrong" } };
    }
  }
  return document;
}
