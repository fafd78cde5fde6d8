import { expect, test } from "vitest";
import { findDearTransfers, findMissedTargets, toLimit } from "./targets.js";

const native = { id: "native", required: 91_000, tuned: 88_000, enforce: "required" } as const;
const passkey = { id: "passkey", required: 26_000, tuned: 20_000, enforce: "required", above: "native" } as const;
const limits = [native, passkey].map(toLimit);

test("a figure at its target meets it", () => {
  expect(findMissedTargets({ native: 91_000, passkey: 117_000 }, limits)).toEqual([]);
});

test("one gas more misses it", () => {
  expect(findMissedTargets({ native: 91_001, passkey: 117_000 }, limits)).toEqual([
    "native: 91,001 gas misses the target of 91,000.",
  ]);
});

test("a relative target counts the gas on top of its base", () => {
  expect(findMissedTargets({ native: 90_000, passkey: 116_001 }, limits)).toEqual([
    "passkey: 26,001 gas misses the target of 26,000.",
  ]);
});

test("a scenario without a figure does not pass", () => {
  expect(() => findMissedTargets({ native: 90_000 }, limits)).toThrow('"passkey" was not measured');
});

test("a tuned target binds once it is enforced", () => {
  expect(findMissedTargets({ native: 88_001 }, [toLimit({ ...native, enforce: "tuned" })])).toEqual([
    "native: 88,001 gas misses the target of 88,000.",
  ]);
});

test("a transfer must cost less than on SimpleAccount, not the same", () => {
  const simpleAccount = { native: 88_000, erc20: 95_000 };
  expect(findDearTransfers({ native: 87_999, erc20: 94_999 }, simpleAccount)).toEqual([]);
  expect(findDearTransfers({ native: 88_000, erc20: 95_001 }, simpleAccount)).toEqual([
    "native: 88,000 gas is not below SimpleAccount's 88,000.",
    "erc20: 95,001 gas is not below SimpleAccount's 95,000.",
  ]);
});
