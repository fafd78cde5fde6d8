import { type Abi, decodeErrorResult, type Hex, parseAbi, size, slice } from "viem";
import { entryPoint08Abi } from "viem/account-abstraction";
import { stringify } from "viem/utils";

export type RevertReason = {
  /** Readable, such as `InvalidOwner(0x…)`. */
  message: string;
  /** `Error`, `Panic` or a custom error's name. Missing if no ABI has the error or the bundler sent only text. */
  name?: string;
  args?: readonly unknown[];
  /** Missing if the bundler sent only text. */
  data?: Hex;
};

const panicCauses: Record<number, string> = {
  1: "assertion failed",
  17: "arithmetic overflow or underflow",
  18: "division by zero",
  33: "invalid enum value",
  34: "corrupt byte array in storage",
  49: "pop from an empty array",
  50: "array index out of bounds",
  65: "out of memory",
  81: "call to an uninitialised function",
};

export function parseErrors(signatures: readonly string[]): Abi {
  return parseAbi(signatures.map((signature) => `error ${signature}`));
}

/** Decodes `Error(string)`, `Panic`, the errors in `abi` and the EntryPoint's. Empty data has no reason. */
export function toRevertReason(data: Hex, abi: Abi): RevertReason | undefined {
  if (data === "0x") return undefined;
  const knownErrors: Abi = [...abi, ...entryPoint08Abi];
  try {
    const { errorName: name, args = [] } = decodeErrorResult({ abi: knownErrors, data });
    return { message: describe(name, args), name, args, data };
  } catch {
    return { message: `unknown error ${size(data) > 4 ? slice(data, 0, 4) : data}`, data };
  }
}

function describe(name: string, args: readonly unknown[]): string {
  if (name === "Error") return String(args[0]);
  if (name === "Panic") return `Panic: ${panicCauses[Number(args[0])] ?? `code ${args[0]}`}`;
  return `${name}(${args.map((arg) => (typeof arg === "object" ? stringify(arg) : String(arg))).join(", ")})`;
}
