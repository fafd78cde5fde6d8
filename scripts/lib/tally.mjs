import { stripVTControlCharacters } from "node:util";

/** @typedef {{ passed: number, failed: number, skipped: number }} Tally */

/** For each runner, how its closing summary starts, and its word for each outcome. */
const summaries = {
  Foundry: { start: /^Ran \d+ test suites? in /gm, passed: "tests? passed", failed: "failed", skipped: "skipped" },
  Hardhat: { start: /^ {2}\d+ passing/gm, passed: "passing", failed: "failing", skipped: "pending" },
  Vitest: { start: /^ +Tests {2}/gm, passed: "passed", failed: "failed", skipped: "skipped" },
};

/** @typedef {keyof typeof summaries} Runner */

/**
 * Reads a runner's counts from its output. A run that went wrong without a failed test to show for it counts as one
 * failure, so that the total never says "0 failed" of a suite that crashed, did not compile or ran nothing.
 * @param {Runner} runner
 * @param {string} output
 * @param {number} exitCode
 * @returns {Tally & { problem?: string }}
 */
export function tally(runner, output, exitCode) {
  const words = summaries[runner];
  const text = stripVTControlCharacters(output);
  const start = [...text.matchAll(words.start)].at(-1)?.index;
  // The details of failures follow a blank line, and may hold any words.
  const [summary = ""] = start === undefined ? [] : text.slice(start).split("\n\n");
  /** @param {string} word */
  const count = (word) => Number(new RegExp(`(\\d+) ${word}`).exec(summary)?.[1] ?? 0);
  const counts = { passed: count(words.passed), failed: count(words.failed), skipped: count(words.skipped) };

  if (counts.failed > 0) return counts;
  if (exitCode !== 0) return { ...counts, failed: 1, problem: `ended with exit code ${exitCode}` };
  if (counts.passed === 0) return { ...counts, failed: 1, problem: "ran no test" };
  return counts;
}

/** @param {Tally} counts */
export function formatTally({ passed, failed, skipped }) {
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
}
