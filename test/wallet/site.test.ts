import { expect, test } from "vitest";
import { openWallet } from "./harness.js";

test("a first visit downloads under 300 kB, all of it from the wallet's own server", async () => {
  const { page, stack, close } = await openWallet();
  await page.getByRole("heading", { level: 1 }).waitFor();
  const loads = await page.evaluate(() =>
    ["navigation", "resource"]
      .flatMap((type) => performance.getEntriesByType(type) as PerformanceResourceTiming[])
      .map(({ name, transferSize }) => ({ origin: new URL(name).origin, transferSize })),
  );
  expect(new Set(loads.map(({ origin }) => origin))).toEqual(new Set([stack.walletUrl]));
  const bytes = loads.reduce((total, { transferSize }) => total + transferSize, 0);
  // The lower bound shows that the script was counted.
  expect(bytes).toBeGreaterThan(100_000);
  expect(bytes).toBeLessThan(300_000);
  await close();
});
