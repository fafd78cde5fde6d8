// How cost may grow with what an account has installed, and with what a session allows.
import { formatNumber } from "./format.js";
import { ownerWithModules } from "./scenarios/modules.js";
import type { Scenario } from "./scenarios/scenario.js";
import { sessionWithRules } from "./scenarios/sessions.js";
import { type Figures, figureOf } from "./snapshot.js";

export type Series = {
  title: string;
  /** What is counted, in the singular. */
  unit: string;
  counts: readonly number[];
  scenarioFor(count: number): Scenario;
  /** The most gas that doubling the count may add. */
  perDoubling: number;
};

export const scalingSeries: readonly Series[] = [
  { title: "Native transfer", unit: "module", counts: [1, 100], scenarioFor: ownerWithModules, perDoubling: 0 },
  // A doubling adds one word to the Merkle proof, which is 512 gas of calldata before it is copied and hashed.
  {
    title: "Session transfer",
    unit: "rule",
    // A grant holds 255 permissions, of which the gas limit is one.
    counts: [1, 4, 16, 64, 254],
    scenarioFor: sessionWithRules,
    perDoubling: 1_200,
  },
];

export const scalingScenarios = scalingSeries.flatMap(({ counts, scenarioFor }) =>
  counts.map((count) => scenarioFor(count)),
);

export type Point = { id: string; label: string; gas: number; growth?: { added: number; allowed: number } };

/** Each count's gas, and its growth from the count before. */
export function toPoints(figures: Figures, { title, unit, counts, scenarioFor, perDoubling }: Series): Point[] {
  const gasAt = (count: number) => figureOf(figures, scenarioFor(count).id);
  return counts.map((count, index) => {
    const label = `${title} with ${count} ${unit}${count === 1 ? "" : "s"}`;
    const point = { id: scenarioFor(count).id, label, gas: gasAt(count) };
    const before = counts[index - 1];
    if (before === undefined) return point;
    const allowed = Math.round(perDoubling * Math.log2(count / before));
    return { ...point, growth: { added: point.gas - gasAt(before), allowed } };
  });
}

/** One line for each step that changes the cost by more than it may. */
export function findBadScaling(figures: Figures, series: readonly Series[]): string[] {
  return series
    .flatMap((each) => toPoints(figures, each))
    .flatMap(({ label, growth }) => {
      if (!growth || Math.abs(growth.added) <= growth.allowed) return [];
      return `${label}: the cost changes by ${formatNumber(growth.added)} gas, and may by ${formatNumber(growth.allowed)}.`;
    });
}
