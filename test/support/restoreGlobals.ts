import { afterAll, vi } from "vitest";

// The worker's next file gets these globals. Vitest itself undoes only spies.
afterAll(() => {
  vi.useRealTimers().unstubAllGlobals().unstubAllEnvs();
});
