import { formatNumber } from "./format.js";
import type { Scenario } from "./scenarios.js";
import type { Figures } from "./snapshot.js";

export type Goal = { id: string; target: Pick<Scenario["target"], "required" | "above"> };

export function figureOf(figures: Figures, id: string): number {
  const figure = figures[id];
  if (figure === undefined) throw new Error(`The scenario "${id}" was not measured.`);
  return figure;
}

/** The gas that counts against a scenario's target. */
export function countedGas(figures: Figures, { id, target }: Goal): number {
  return figureOf(figures, id) - (target.above === undefined ? 0 : figureOf(figures, target.above));
}

/** One line for each scenario that costs more than its required target. */
export function findMissedTargets(figures: Figures, goals: readonly Goal[]): string[] {
  return goals.flatMap((goal) => {
    const gas = countedGas(figures, goal);
    const { required } = goal.target;
    if (gas <= required) return [];
    return `${goal.id}: ${formatNumber(gas)} gas misses the target of ${formatNumber(required)}.`;
  });
}
