import { formatNumber } from "./format.js";
import type { Parts } from "./profile/parts.js";

/** By scenario id. */
export type Figures = Record<string, number>;

export type Costs = { gas: Figures; calldataBytes: Figures };

export type MortiseResults = Costs & {
  /** Bytes of code by contract name. */
  runtimeSizes: Record<string, number>;
};

export type Snapshot = {
  mortise: MortiseResults;
  /** Where Mortise's gas goes, by scenario id. */
  profiles: Record<string, Parts>;
  floor: Costs;
  /** By account name. Each has figures for the scenarios that it can run. */
  rivals: Record<string, Costs>;
};

export function figureOf(figures: Figures, id: string): number {
  const figure = figures[id];
  if (figure === undefined) throw new Error(`The scenario "${id}" was not measured.`);
  return figure;
}

/** One line for each figure that is higher, lower, new or gone. There is no tolerance, because runs repeat exactly. */
export function findDrift(committed: MortiseResults, measured: MortiseResults): string[] {
  return [
    ...differences(committed.gas, measured.gas, "gas"),
    ...differences(committed.calldataBytes, measured.calldataBytes, "bytes of calldata"),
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
