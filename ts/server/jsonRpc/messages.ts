import { z } from "@hono/zod-openapi";
import { rawChildren, rawMember } from "./rawJson.js";

/** From JSON-RPC 2.0 and EIP-1474. */
export const errorCodes = { invalidRequest: -32600, methodNotFound: -32601, limitExceeded: -32005 } as const;

const idSchema = z.union([z.number(), z.string(), z.null()]);

export const callSchema = z
  .object({
    jsonrpc: z.literal("2.0"),
    id: idSchema.optional(),
    method: z.string().min(1).max(128),
    params: z.union([z.array(z.unknown()), z.looseObject({}), z.null()]).optional(),
  })
  .openapi("JsonRpcCall");

export const answerSchema = z
  .object({
    jsonrpc: z.literal("2.0"),
    id: idSchema,
    result: z.unknown().optional(),
    error: z.object({ code: z.number(), message: z.string(), data: z.unknown().optional() }).optional(),
  })
  .openapi("JsonRpcAnswer");

/** `id` and `params` are JSON text, as the caller wrote it. A call without an id is a notification. */
export interface Call {
  id: string | undefined;
  method: string;
  params: string | undefined;
}

export interface InvalidCall {
  id: string;
  problem: string;
}

/** Reads one entry of a request from its parsed value and its text. */
export function readCall(value: unknown, json: string): Call | InvalidCall {
  if (!isObject(value)) return { id: "null", problem: "A call must be an object." };
  const members = rawChildren(json);
  const id = rawMember(members, "id");
  const result = callSchema.safeParse(value);
  if (result.success) return { id, method: result.data.method, params: rawMember(members, "params") };
  return {
    id: id !== undefined && idSchema.safeParse(value.id).success ? id : "null",
    problem: `The call's "${String(result.error.issues[0]?.path[0])}" is missing or invalid.`,
  };
}

/**
 * Writes a call anew, from its known members alone. Parsers disagree about a repeated `method` and about `Method`, so
 * the caller's own text could mean another method to the upstream than it did to us.
 */
export function writeCall({ id, method, params }: Call): string {
  const idMember = id === undefined ? "" : `"id":${id},`;
  const paramsMember = params === undefined ? "" : `,"params":${params}`;
  return `{"jsonrpc":"2.0",${idMember}"method":${JSON.stringify(method)}${paramsMember}}`;
}

export function writeError(id: string, code: number, message: string): string {
  return `{"jsonrpc":"2.0","id":${id},"error":${JSON.stringify({ code, message })}}`;
}

export function isAnswer(value: unknown): boolean {
  return isObject(value) && ("result" in value || "error" in value);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
