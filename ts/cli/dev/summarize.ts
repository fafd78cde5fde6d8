import { BaseError } from "viem";

/** An error in a line or two. viem's own messages run to pages of request data. */
export function summarize(error: unknown): string {
  if (error instanceof BaseError) return [error.shortMessage, error.details].filter(Boolean).join(" ");
  return error instanceof Error ? error.message : String(error);
}
