import { z } from "@hono/zod-openapi";
import { HTTPException } from "hono/http-exception";
import type { Logger } from "pino";

export const refusalSchema = z.looseObject({ error: z.string() }).openapi("Refusal");

/** Describes one of a route's answers in the OpenAPI document. */
export function jsonResponse<Schema extends z.ZodType>(description: string, schema: Schema) {
  return { description, content: { "application/json": { schema } } };
}

/** Sends text that is already JSON. */
export function reply(status: number, json: string, headers?: Record<string, string>): Response {
  return new Response(json, {
    status,
    headers: { "content-type": "application/json", "cache-control": "no-store", ...headers },
  });
}

export function refuse(status: number, error: string, headers?: Record<string, string>): Response {
  return reply(status, JSON.stringify({ error }), headers);
}

/** The answer of every route whose input fails its schema. */
export function refuseInvalidInput(
  result: { target: string } & ({ success: true } | { success: false; error: z.ZodError }),
): Response | undefined {
  if (result.success) return undefined;
  const [issue] = result.error.issues;
  return refuse(400, `${[result.target, ...(issue?.path ?? []).map(String)].join(".")}: ${issue?.message}`);
}

/** The answer to whatever a route throws. Only an `HTTPException` is meant for the caller's eyes. */
export function answerError(error: Error, logger: Logger): Response {
  if (error instanceof HTTPException) return refuse(error.status, error.message);
  logger.error({ err: error }, "unexpected error");
  return refuse(500, "Internal server error");
}
