import { afterAll, vi } from "vitest";

// The worker's next file gets these globals. Vitest itself undoes only spies.
afterAll(() => {
  vi.useRealTimers().unstubAllGlobals().unstubAllEnvs();
  if ("window" in globalThis) {
    Reflect.deleteProperty(globalThis, "window");
    throw new Error("This file leaves a `window` to the worker's next file. Move it to the project `dom`.");
  }
});
