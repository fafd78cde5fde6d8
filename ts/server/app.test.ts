import { expect, test } from "vitest";
import { createApp } from "./app.js";

test("/health follows the readiness of what the server depends on", async () => {
  let ready = false;
  const app = createApp({ isReady: () => ready });
  expect((await app.request("/health")).status).toBe(503);
  ready = true;
  expect((await app.request("/health")).status).toBe(200);
});
