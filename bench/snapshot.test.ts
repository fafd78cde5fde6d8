import { expect, test } from "vitest";
import { findDrift } from "./snapshot.js";

const committed = {
  gas: { create: 180_000, native: 90_000 },
  calldataBytes: { native: 804 },
  runtimeSizes: { account: 12_000 },
};
const driftWithGas = (gas) => findDrift(committed, { ...committed, gas });

test("equal figures are no drift, in any order", () => {
  expect(driftWithGas({ native: 90_000, create: 180_000 })).toEqual([]);
});

test.each([
  [90_001, "90,001"],
  [89_999, "89,999"],
])("one gas either way is drift, reported with the scenario, both figures and the command (%i)", (native, shown) => {
  expect(driftWithGas({ ...committed.gas, native })).toEqual([
    `native: the snapshot has 90,000 gas, this run measured ${shown} gas. ` +
      "If that is intended, run `npm run bench:gas` and commit the result.",
  ]);
});

test("a scenario that is gone or new is drift", () => {
  expect(driftWithGas({ create: 180_000, passkey: 110_000 })).toEqual([
    expect.stringContaining("native: the snapshot has 90,000 gas, this run measured nothing."),
    expect.stringContaining("passkey: the snapshot has nothing, this run measured 110,000 gas."),
  ]);
});

test("a change of code size is drift", () => {
  expect(findDrift(committed, { ...committed, runtimeSizes: { account: 12_032 } })).toEqual([
    expect.stringContaining("account: the snapshot has 12,000 bytes, this run measured 12,032 bytes."),
  ]);
});

test("a change of calldata is drift", () => {
  expect(findDrift(committed, { ...committed, calldataBytes: { native: 836 } })).toEqual([
    expect.stringContaining("native: the snapshot has 804 bytes of calldata, this run measured 836 bytes of calldata."),
  ]);
});
