import { expect, test } from "vitest";
import { findBadScaling, scalingSeries } from "./scaling.js";

const [modules, rules] = scalingSeries;
const judge = (series, gasAt) =>
  findBadScaling(Object.fromEntries(series.counts.map((count) => [series.scenarioFor(count).id, gasAt(count)])), [
    series,
  ]);

test("the owner's cost may not move by one gas", () => {
  expect(judge(modules, () => 88_000)).toEqual([]);
  expect(judge(modules, (count) => (count === 1 ? 88_000 : 88_001))).toEqual([
    "Native transfer with 100 modules: the cost changes by 1 gas, and may by 0.",
  ]);
  expect(judge(modules, (count) => (count === 1 ? 88_000 : 87_999))).toHaveLength(1);
});

test("a session's cost may grow by a proof word for each doubling, but not by a few gas for each rule", () => {
  const logarithmic = (count) => 120_000 + 900 * Math.ceil(Math.log2(count));
  expect(judge(rules, logarithmic)).toEqual([]);
  expect(judge(rules, (count) => logarithmic(count) + 5 * count)).toEqual([
    expect.stringContaining("Session transfer with 254 rules: the cost changes by 2,750 gas"),
  ]);
});
