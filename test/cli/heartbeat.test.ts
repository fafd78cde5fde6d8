import { expect, onTestFinished, test, vi } from "vitest";
import { keepTimeMoving } from "../../ts/cli/dev/heartbeat.js";
import { startChain } from "../support/stack.js";

test("an idle chain gets empty blocks, unless mining is paused", async () => {
  const chain = await startChain({ deploy: "nothing" });
  onTestFinished(chain.stop);
  await chain.testClient.setAutomine(false);
  const asked = vi.spyOn(chain.testClient, "getAutomine");
  const stopping = new AbortController();
  const beating = keepTimeMoving(chain, stopping.signal, 10);

  await vi.waitUntil(() => asked.mock.calls.length > 3, 30_000);
  expect(await chain.publicClient.getBlockNumber()).toBe(0n);
  await chain.testClient.setAutomine(true);
  await expect.poll(() => chain.publicClient.getBlockNumber(), { timeout: 30_000 }).toBeGreaterThan(2n);
  stopping.abort();
  await beating;
});
