import { formatNumber } from "./format.js";

/** Gas by scenario id. */
export type Figures = Record<string, number>;

export type MortiseResults = {
  gas: Figures;
  /** Bytes of code by contract name. */
  runtimeSizes: Record<string, number>;
};

export type Snapshot = { mortise: MortiseResults; rivals: Record<string, Figures> };

/** One line for each figure that is higher, lower, new or gone. There is no tolerance, because runs repeat exactly. */
export function findDrift(committed: MortiseResults, measured: MortiseResults): string[] {
  return [
    ...differences(committed.gas, measured.gas, "gas"),
    ...differences(committed.runtimeSizes, measured.runtimeSizes, "bytes"),
  ];
}

function differences(committed: Record<string, number>, measured: Record<string, number>, unit: string): string[] {
  const describe = (value: number | undefined) => (value === undefined ? "nothing" : `${formatNumber(value)} ${unit}`);
  return Object.keys({ ...committed, ...measured })
    .filter((name) => committed[name] !== measured[name])
    .map(
      (name) =>
        `${name}: the snapshot has ${describe(committed[name])}, this run measured ${describe(measured[name])}. ` +
        "If that is intended, run `npm run bench:gas` and commit the result.",
    );
}
