import { type Hex, numberToBytes } from "viem";
import { InvalidArgumentError } from "../../errors/base.js";
import { bytesPerSignal, type Numeric, readElement, scalarField, toWord } from "./field.js";

export const signalCount = 34;

/** The outputs of ZK Email's `EmailAuth` circuits. */
export type ZkEmailStatement = {
  /** In the letter case that the email has. */
  domain: string;
  keyHash: Hex;
  nullifier: Hex;
  /** The signature's `t=` tag, or zero. */
  timestamp: bigint;
  /** Without the invitation code. */
  command: string;
  /** The guardian's commitment. */
  accountSalt: Hex;
  /** Whether the email carries the invitation code. */
  isCodeExist: boolean;
};

/** The inverse of the layout in EmailSignals.sol. */
export function readSignals(publicSignals: readonly Numeric[]): ZkEmailStatement {
  if (!Array.isArray(publicSignals) || publicSignals.length !== signalCount) {
    throw new InvalidArgumentError("publicSignals", `must be a list of the circuit's ${signalCount} outputs.`);
  }
  const signal = (index: number) => readElement(`publicSignals[${index}]`, publicSignals[index], scalarField);
  const run = (start: number, count: number) => Array.from({ length: count }, (_, index) => signal(start + index));
  if (signal(33) > 1n) throw new InvalidArgumentError("publicSignals[33]", `must be 0 or 1, but is ${signal(33)}.`);
  return {
    domain: unpackText("domain", run(0, 9), 255),
    keyHash: toWord(signal(9)),
    nullifier: toWord(signal(10)),
    timestamp: signal(11),
    command: unpackText("command", run(12, 20), 605),
    accountSalt: toWord(signal(32)),
    isCodeExist: signal(33) === 1n,
  };
}

function unpackText(name: string, signals: bigint[], limit: number): string {
  const refuse = (problem: string) => new InvalidArgumentError("publicSignals", `holds a ${name} that ${problem}.`);
  if (signals.some((signal) => signal >> BigInt(8 * bytesPerSignal))) {
    throw refuse(`is not packed ${bytesPerSignal} bytes to a signal`);
  }
  const padded = signals.flatMap((signal) => [...numberToBytes(signal, { size: bytesPerSignal }).reverse()]);
  const bytes = padded.slice(0, padded.findLastIndex((byte) => byte !== 0) + 1);
  if (bytes.length > limit) throw refuse(`is longer than ${limit} bytes`);
  if (bytes.includes(0)) throw refuse("has a gap, where the circuit hid an email address or a code before its end");
  try {
    return new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(Uint8Array.from(bytes));
  } catch {
    throw refuse("is not UTF-8");
  }
}
