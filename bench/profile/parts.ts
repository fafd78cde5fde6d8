import { type Address, getContractAddress, type Hex, hexToBytes } from "viem";
import { formatNumber } from "../format.js";
import type { Step } from "./steps.js";

export const PART_TITLES = {
  base: "Base and calldata",
  entryPoint: "EntryPoint",
  storage: "Storage",
  calls: "Cold calls and value",
  precompiles: "Precompiles",
  logs: "Logs",
  creation: "Contract creation",
  other: "Other execution",
  refund: "Refunds",
};

export type Part = keyof typeof PART_TITLES;
export type Parts = Record<Part, number>;

/** A `handleOps` transaction without an authorization. `refund` is the EVM's counter at the end. */
export type Trace = { entryPoint: Address; input: Hex; steps: readonly Step[]; refund: number; gasUsed: number };

const COLD_ACCESS = 2_600;
const P256_VERIFY = 0x100n;
const LAST_NUMBERED_PRECOMPILE = 0x11n;

/** No part is a remainder, so their sum tests the profile against the receipt. */
export function toParts({ entryPoint, input, steps, refund, gasUsed }: Trace): Parts {
  const base = hexToBytes(input).reduce((gas, byte) => gas + (byte === 0 ? 4 : 16), 21_000);
  const parts = {
    base,
    entryPoint: 0,
    storage: 0,
    calls: 0,
    precompiles: 0,
    logs: 0,
    creation: 0,
    other: 0,
    refund: 0,
  };
  const senderCreator = getContractAddress({ from: entryPoint, nonce: 1n });
  for (const step of steps) {
    parts[step.code === entryPoint || step.code === senderCreator ? "entryPoint" : partOf(step)] += step.gas;
  }
  // EIP-3529 caps the refund.
  parts.refund -= Math.min(refund, Math.floor(sumOf(parts) / 5));

  if (sumOf(parts) === gasUsed) return parts;
  throw new Error(
    `The profile adds up to ${formatNumber(sumOf(parts))} gas, but the receipt has ${formatNumber(gasUsed)}.`,
  );
}

export function sumOf(parts: Parts): number {
  return Object.values(parts).reduce((sum, gas) => sum + gas, 0);
}

function partOf({ op, gas, callee }: Step): Part {
  if (/^[ST](LOAD|STORE)$/.test(op)) return "storage";
  if (op.startsWith("LOG")) return "logs";
  if (op.startsWith("CREATE")) return "creation";
  if (callee && isPrecompile(BigInt(callee))) return "precompiles";
  const readsAccount = callee !== undefined || op === "BALANCE" || op.startsWith("EXTCODE");
  return readsAccount && gas >= COLD_ACCESS ? "calls" : "other";
}

function isPrecompile(address: bigint): boolean {
  return address === P256_VERIFY || (address > 0n && address <= LAST_NUMBERED_PRECOMPILE);
}
