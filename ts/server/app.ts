import { Hono } from "hono";

export interface AppOptions {
  /** Whether everything the server depends on is up. */
  isReady?: () => boolean;
}

/** The Mortise server, as a Hono application. */
export function createApp({ isReady = () => true }: AppOptions = {}): Hono {
  return new Hono().get("/health", (context) =>
    isReady() ? context.json({ status: "ok" }) : context.json({ status: "unavailable" }, 503),
  );
}
