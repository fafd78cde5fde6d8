import { expect, test } from "vitest";
import { findMissedTargets } from "./targets.js";

const goals = [
  { id: "native", title: "Native", target: { required: 91_000, tuned: 88_000 } },
  { id: "passkey", title: "Passkey", target: { required: 26_000, tuned: 20_000, above: "native" } },
];

test("a figure at its target meets it", () => {
  expect(findMissedTargets({ native: 91_000, passkey: 117_000 }, goals)).toEqual([]);
});

test("one gas more misses it", () => {
  expect(findMissedTargets({ native: 91_001, passkey: 117_000 }, goals)).toEqual([
    "native: 91,001 gas misses the target of 91,000.",
  ]);
});

test("a relative target counts the gas on top of its base", () => {
  expect(findMissedTargets({ native: 90_000, passkey: 116_001 }, goals)).toEqual([
    "passkey: 26,001 gas misses the target of 26,000.",
  ]);
});

test("a scenario without a figure does not pass", () => {
  expect(() => findMissedTargets({ native: 90_000 }, goals)).toThrow('"passkey" was not measured');
});
