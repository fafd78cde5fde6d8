import { addresses } from "../../ts/bindings/addresses.js";
import { formatNumber, formatTable } from "../format.js";
import type { Step } from "./steps.js";

const names = new Map<string, string>(Object.entries(addresses).map(([name, address]) => [address, name]));

/** Gas by contract and opcode, the dearest first. Opcodes that only move the stack or jump count as one. */
export function formatOpcodes(title: string, steps: readonly Step[], rowCount = 25): string {
  const totals = new Map<string, { count: number; gas: number }>();
  for (const step of steps) {
    const label = labelOf(step);
    const { count, gas } = totals.get(label) ?? { count: 0, gas: 0 };
    totals.set(label, { count: count + 1, gas: gas + step.gas });
  }
  const rows = [...totals]
    .sort(([, a], [, b]) => b.gas - a.gas)
    .slice(0, rowCount)
    .map(([label, { count, gas }]) => [label, formatNumber(count), formatNumber(gas)]);
  return formatTable([title, "Count", "Gas"], rows);
}

function labelOf({ op, code, callee }: Step): string {
  const opcode = /^(PUSH|DUP|SWAP|POP|JUMP)/.test(op) ? "stack and jumps" : op;
  return `${code ? nameOf(code) : "init code"}: ${opcode}${callee ? ` to ${nameOf(callee)}` : ""}`;
}

function nameOf(address: string): string {
  return names.get(address) ?? `${address.slice(0, 6)}…${address.slice(-4)}`;
}
