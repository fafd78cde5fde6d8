import { expect, test } from "vitest";
import { formatTally, tally } from "./tally.mjs";

test.each([
  [
    "Foundry",
    "Suite result: FAILED. 1 passed; 2 failed; 0 skipped\n\nRan 3 test suites in 9ms (4ms CPU time): 5 tests passed, 2 failed, 1 skipped (8 total tests)\n\nFailing tests:",
  ],
  ["Hardhat", "  Account\n    ✔ has 9 passing hooks\n\n\n  5 passing (2s)\n  1 pending\n  2 failing\n\n  1) Account"],
  [
    "Vitest",
    " Test Files  1 failed | 3 passed (4)\n\u001b[2m      Tests \u001b[22m 2 failed | 5 passed | 1 skipped (8)\n",
  ],
])("reads the counts of %s", (runner, output) => {
  expect(formatTally(tally(runner, output, 1))).toBe("5 passed, 2 failed, 1 skipped");
});

test("a clean run has no failure", () => {
  expect(formatTally(tally("Hardhat", "  5 passing (2s)\n", 0))).toBe("5 passed, 0 failed");
});

test.each([
  ["did not compile", "Foundry", "Compiler run failed", 1, "ended with exit code 1"],
  ["could not load one file", "Vitest", " Test Files  1 failed (2)\n      Tests  5 passed (5)", 1, "exit code 1"],
  ["found no test", "Foundry", "No tests found in project!", 0, "ran no test"],
  ["skipped every test", "Hardhat", "  0 passing (1ms)\n  3 pending\n", 0, "ran no test"],
])("a suite that %s counts as a failure", (_, runner, output, exitCode, problem) => {
  expect(tally(runner, output, exitCode)).toMatchObject({ failed: 1, problem: expect.stringContaining(problem) });
});
