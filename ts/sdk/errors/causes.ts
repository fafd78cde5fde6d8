import { type Hex, isHex } from "viem";

/**
 * The fields that viem's errors and JSON-RPC errors may have. Tell them apart by `name`: `instanceof` fails where an
 * application holds a second copy of viem.
 */
export type Cause = {
  name?: unknown;
  code?: unknown;
  message?: unknown;
  details?: unknown;
  data?: unknown;
  raw?: unknown;
};

/** An error and its causes, outermost first. */
export function listCauses(error: unknown): Cause[] {
  const causes: Cause[] = [];
  let cause = error;
  while (typeof cause === "object" && cause !== null && !causes.includes(cause)) {
    causes.push(cause);
    cause = "cause" in cause ? cause.cause : undefined;
  }
  return causes;
}

const refusals = new Set<unknown>([
  "ContractFunctionRevertedError",
  "ContractFunctionZeroDataError",
  "ExecutionRevertedError",
]);

/** Whether a call reached the contract and got no answer from it, as opposed to failing on the way. */
export function isContractRefusal(error: unknown): boolean {
  return listCauses(error).some(({ name }) => refusals.has(name));
}

export function findRevertData(error: unknown): Hex | undefined {
  return listCauses(error)
    .flatMap(({ raw, data }) => [
      raw,
      typeof data === "object" && data && "revertData" in data ? data.revertData : data,
    ])
    .find((candidate) => isHex(candidate));
}
