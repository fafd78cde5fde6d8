import { expect, test } from "vitest";
import { formatOpcodes } from "./opcodes.js";
import { toParts } from "./parts.js";
import { toSteps } from "./steps.js";

const entryPoint = "0x0000000071727De22E5E9d8BAf0edAc6f37da032";
const account = "0x1111111111111111111111111111111111111111";
const log = (depth, op, gas, gasCost, callee?) => ({ depth, op, gas, gasCost, stack: callee ? [callee, "0x0"] : [] });

// As in a node's trace, a call's `gasCost` includes what it passes on.
const steps = toSteps(
  [
    log(1, "SLOAD", 100_000, 2_100),
    log(1, "CALL", 97_900, 52_600, account),
    log(2, "SSTORE", 50_000, 5_000),
    log(2, "STATICCALL", 45_000, 44_000, "0x1"),
    log(2, "CALL", 41_900, 41_000, "0x2222"),
    log(2, "CALL", 39_300, 38_000, "0x2222"),
    log(2, "LOG1", 39_200, 750),
    log(2, "CREATE2", 38_450, 38_000),
    log(3, "RETURN", 6_000, 3),
    log(2, "RETURN", 6_247, 6),
    log(1, "STOP", 51_541, 0),
  ],
  entryPoint,
);
const trace = { entryPoint, input: "0x00ff", steps, refund: 2_800, gasUsed: 66_679 } as const;

test("each opcode's own gas goes to one part", () => {
  expect(toParts(trace)).toEqual({
    base: 21_020,
    entryPoint: 4_700,
    storage: 5_000,
    calls: 2_600,
    precompiles: 3_100,
    logs: 750,
    creation: 32_200,
    other: 109,
    refund: -2_800,
  });
});

test("a refund is at most a fifth of the gas", () => {
  expect(toParts({ ...trace, refund: 19_900, gasUsed: 55_584 }).refund).toBe(-13_895);
});

test("parts that miss the receipt are an error", () => {
  expect(() => toParts({ ...trace, gasUsed: 66_680 })).toThrow("adds up to 66,679 gas, but the receipt has 66,680");
});

test("opcodes are listed by contract, the dearest first", () => {
  const rows = formatOpcodes("native", steps, 4).replaceAll(/ +/g, " ").split("\n").slice(2);
  expect(rows).toEqual([
    "| 0x1111…1111: CREATE2 | 1 | 32,200 |",
    "| 0x1111…1111: SSTORE | 1 | 5,000 |",
    "| 0x1111…1111: STATICCALL to 0x0000…0001 | 1 | 3,100 |",
    "| 0x1111…1111: CALL to 0x0000…2222 | 2 | 2,700 |",
  ]);
});
