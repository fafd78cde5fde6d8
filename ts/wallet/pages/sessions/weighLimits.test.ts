import { maxUint112, toHex } from "viem";
import { expect, test } from "vitest";
import { weighLimits } from "./weighLimits.js";

const day = 86_400;
const token = "0x00000000000000000000000000000000000000aa";
const every = (seconds: number, amount = 5n) => ({ period: { amount: toHex(amount), seconds } });

function weigh(data: object, lasts = 7 * day) {
  const permissions = [{ type: "erc20-token-transfer" as const, data: { address: token, ...data } as const }];
  const { sums, warnings } = weighLimits({ permissions, periodsStartSec: 1000, expirySec: 1000 + lasts });
  return { amounts: sums.map(({ amount }) => amount), warnings };
}

test("a renewing limit is added up over every period that the session touches", () => {
  expect(weigh(every(day), 7 * day - 1)).toEqual({ amounts: [35n], warnings: [] });
  expect(weigh(every(day), 7 * day)).toEqual({ amounts: [40n], warnings: [] });
  expect(weigh({ ...every(day), allowance: toHex(41) }).amounts).toEqual([40n]);
});

test("nothing is added where a sentence already gives the most that can be taken", () => {
  for (const data of [{ allowance: toHex(9) }, { ...every(1), allowance: toHex(9) }, every(30 * day)]) {
    expect(weigh(data)).toEqual({ amounts: [], warnings: [] });
  }
});

test("a limit that renews within a day is warned of, also under a huge total", () => {
  const expected = { amounts: [3_024_005n], warnings: [expect.stringContaining("more than once a day")] };
  expect(weigh(every(1))).toEqual(expected);
  expect(weigh({ ...every(1), allowance: toHex(maxUint112 - 1n) })).toEqual(expected);
});

test("an unlimited amount is warned of, also when it is made of periods", () => {
  for (const data of [{ allowance: toHex(maxUint112) }, every(day, maxUint112), every(day, maxUint112 - 1n)]) {
    expect(weigh(data)).toEqual({ amounts: [], warnings: [expect.stringContaining("unlimited")] });
  }
});

test("fees are weighed too", () => {
  const permissions = [{ type: "gas-limit" as const, data: every(day) }];
  expect(weighLimits({ permissions, periodsStartSec: 0, expirySec: day }).sums).toEqual([
    { token: undefined, isForFees: true, amount: 10n },
  ]);
});
