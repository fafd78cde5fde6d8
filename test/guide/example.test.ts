import { readFileSync } from "node:fs";
import { expect, test } from "vitest";

test("the guide shows the example that the Foundry test runs", () => {
  const guide = readFileSync("docs/writing-a-module.md", "utf8");
  const firstBlock = /^```solidity\n(.*?)^```$/ms.exec(guide)?.[1];

  expect(firstBlock).toBe(readFileSync("test/guide/ExpiringKeyValidator.sol", "utf8"));
});
