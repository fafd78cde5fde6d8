import { type Call, errorCodes, type InvalidCall, writeError } from "./messages.js";

export interface Screened {
  /** What may go to the upstream. */
  calls: Call[];
  /** Our own answers to the rest, as JSON text. A notification gets none. */
  refusals: string[];
}

/** Judges each entry by itself. Only the first `paidFor` are within the caller's rate. */
export function screen(entries: (Call | InvalidCall)[], methods: ReadonlySet<string>, paidFor: number): Screened {
  const screened: Screened = { calls: [], refusals: [] };
  for (const [index, entry] of entries.entries()) {
    const refuse = (code: number, message: string) => {
      if (entry.id !== undefined) screened.refusals.push(writeError(entry.id, code, message));
    };
    if (index >= paidFor) refuse(errorCodes.limitExceeded, "Too many requests. Each entry of a batch counts as one.");
    else if ("problem" in entry) refuse(errorCodes.invalidRequest, entry.problem);
    else if (!methods.has(entry.method))
      refuse(errorCodes.methodNotFound, `The method ${entry.method} is not allowed.`);
    else screened.calls.push(entry);
  }
  return screened;
}
