import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { refuse } from "./replies.js";

/** Refuses a large body on its declared length, or else as soon as too much has arrived. */
export function limitBody(maxSize: number): MiddlewareHandler {
  const tooLarge = async () => refuse(413, `The body is larger than ${maxSize} bytes.`);
  const countWhileReading = bodyLimit({ maxSize, onError: tooLarge });
  return (context, next) => {
    const length = context.req.header("content-length");
    // Hono's check opens a web stream even for a declared length, which is slow.
    if (length === undefined || context.req.header("transfer-encoding")) return countWhileReading(context, next);
    return Number(length) <= maxSize ? next() : tooLarge();
  };
}
