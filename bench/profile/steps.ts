// Turns a node's trace into the gas that each opcode used itself, without that of the code it called.
import { type Address, getAddress, type Hex, numberToHex } from "viem";

/** A row of `debug_traceTransaction`. `gas` is what was left before the opcode ran. */
export type StructLog = { op: string; depth: number; gas: number; gasCost: number; stack: Hex[]; refund?: number };

export type Step = {
  op: string;
  gas: number;
  /** Whose code ran. Init code has no address. */
  code: Address | undefined;
  /** What a call opcode called. */
  callee: Address | undefined;
};

const CALLS = new Set(["CALL", "CALLCODE", "DELEGATECALL", "STATICCALL"]);

/** A call's `gasCost` includes the gas that it passes on, so costs are read from what is left instead. */
export function toSteps(logs: readonly StructLog[], entry: Address): Step[] {
  const steps: Step[] = [];
  let position = 0;

  /** Reads the frame that starts at `position`, and gives the gas that it used. */
  function readFrame(depth: number, code: Address | undefined): number {
    let used = 0;
    for (let log = logs[position]; log?.depth === depth; log = logs[position]) {
      position++;
      const callee = calleeOf(log);
      const usedBelow = readFrame(depth + 1, callee);
      const next = logs[position];
      const total = next?.depth === depth ? log.gas - next.gas : log.gasCost;
      steps.push({ op: log.op, gas: total - usedBelow, code, callee });
      used += total;
    }
    return used;
  }

  readFrame(1, entry);
  return steps;
}

function calleeOf({ op, stack }: StructLog): Address | undefined {
  const word = CALLS.has(op) ? stack.at(-2) : undefined;
  return word && getAddress(numberToHex(BigInt.asUintN(160, BigInt(word)), { size: 20 }));
}
