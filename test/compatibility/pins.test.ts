import { afterAll, beforeAll, expect, test } from "vitest";
import { startChain, type TestChain } from "../support/stack.js";
import { compareWithPins } from "./pins.js";
import { surfaces } from "./surfaces.js";

let chain: TestChain;

beforeAll(async () => {
  chain = await startChain();
});
afterAll(() => chain?.stop());

test.each(surfaces)("what is pinned stays as it is: $name", async (surface) => {
  const { report } = compareWithPins(surface, await surface.list(chain));
  if (report) expect.fail(report);
});
