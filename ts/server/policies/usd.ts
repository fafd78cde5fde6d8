import { z } from "@hono/zod-openapi";
import { parseUnits } from "viem/utils";

const error = 'must be dollars as a decimal string of at most 9 places, such as "0.50"';

export const usd = z.string(error).regex(/^\d{1,12}(\.\d{1,9})?$/, { error, abort: true });

/** In billionths of a dollar, so that nothing is rounded. */
export function parseUsd(text: string): bigint {
  return parseUnits(text, 9);
}
