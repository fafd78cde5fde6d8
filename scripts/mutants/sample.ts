import { createHash } from "node:crypto";
import type { Check } from "./checks";

/** Errors about the form of an input. What remains is mostly authorisation, limits, deadlines and replay. */
const FORMAT_ERROR =
  /^revert [\w.]*?(Malformed|Unsupported|Unusable|Incomplete|Missing|Empty|Zero|Invalid(?!\w*Signature))/;
const SHARE = 1 / 5;

export const folderOf = (check: Check) => check.path.split("/")[1] ?? "";

/** A fifth of each folder's checks, rounded up, in the order of their names' hashes. */
export function sample<T extends Check>(checks: readonly T[]): T[] {
  const eligible = checks.filter((check) => !FORMAT_ERROR.test(check.refusal));
  return [...new Set(eligible.map(folderOf))].flatMap((folder) => {
    const inFolder = eligible.filter((check) => folderOf(check) === folder);
    inFolder.sort((a, b) => (rank(a) < rank(b) ? -1 : 1));
    return inFolder.slice(0, Math.ceil(inFolder.length * SHARE));
  });
}

function rank(check: Check): string {
  return createHash("sha256").update(check.name).digest("hex");
}
