import type { Context } from "hono";
import type { AppEnv, Shell } from "../shell.js";
import { type Call, type InvalidCall, readCall } from "./messages.js";
import { rawChildren } from "./rawJson.js";

export interface JsonRpcBody {
  entries: (Call | InvalidCall)[];
  isBatch: boolean;
  /** How many of the entries are within the caller's rate. */
  paidFor: number;
}

export interface UnreadableBody {
  status: number;
  problem: string;
  isJson: boolean;
}

/** Reads a call or a batch, and charges the caller's rate for each entry. */
export async function readRequest(
  context: Context<AppEnv>,
  { settings, rateLimiter }: Pick<Shell, "settings" | "rateLimiter">,
): Promise<JsonRpcBody | UnreadableBody> {
  let json: string;
  let body: unknown;
  try {
    json = await context.req.text();
    body = JSON.parse(json);
  } catch {
    return { status: 400, problem: "Invalid JSON body", isJson: false };
  }
  if (!Array.isArray(body)) return { entries: [readCall(body, json)], isBatch: false, paidFor: 1 };

  const batch: unknown[] = body;
  if (batch.length === 0) return { status: 400, problem: "The batch is empty.", isJson: true };
  if (batch.length > settings.maxBatchLength) {
    return { status: 413, problem: `The batch has more than ${settings.maxBatchLength} entries.`, isJson: true };
  }
  // The request itself has paid for the first entry.
  const paidFor = 1 + rateLimiter.take(context.get("client"), batch.length - 1);
  return { entries: rawChildren(json).map((entry, index) => readCall(batch[index], entry)), isBatch: true, paidFor };
}
