// Mortise beside the other accounts.
import { formatChange, formatNumber, formatTable } from "../format.js";
import { type Costs, figureOf, type Snapshot } from "../snapshot.js";

export type Heading = { id: string; title: string };
export type Entrant = { name: string; role: "mortise" | "rival" | "floor"; costs: Costs };

/** The accounts that ran all of the scenarios. */
export function entrantsOf({ mortise, rivals, floor }: Snapshot, scenarios: readonly Heading[]): Entrant[] {
  const all: Entrant[] = [
    { name: "Mortise", role: "mortise", costs: mortise },
    ...Object.entries(rivals).map(([name, costs]) => ({ name, role: "rival", costs }) as const),
    { name: "Floor", role: "floor", costs: floor },
  ];
  return all.filter(({ costs }) => scenarios.every(({ id }) => id in costs.gas));
}

export function comparisonTable(results: Snapshot, scenarios: readonly Heading[], measure: keyof Costs): string {
  const emphasis = { mortise: "**", rival: "", floor: "*" };
  const rows = entrantsOf(results, scenarios).map(({ name, role, costs }) => [
    `${emphasis[role]}${name}${emphasis[role]}`,
    ...scenarios.map(({ id }) => formatNumber(figureOf(costs[measure], id))),
  ]);
  return formatTable(["Account", ...scenarios.map(({ title }) => title)], rows);
}

/** Each of Mortise's figures against the cheapest rival's and the floor's. */
export function standingTable({ mortise, rivals, floor }: Snapshot, scenarios: readonly Heading[]): string {
  const rows = scenarios.map(({ id, title }) => {
    const gas = figureOf(mortise.gas, id);
    const [best] = Object.entries(rivals)
      .flatMap(([name, costs]) => (id in costs.gas ? { name, gas: figureOf(costs.gas, id) } : []))
      .sort((a, b) => a.gas - b.gas);
    const floorGas = floor.gas[id];
    return [
      title,
      formatNumber(gas),
      best?.name ?? "no peer",
      best ? (gas / best.gas).toFixed(3) : "",
      floorGas === undefined ? "no floor" : formatChange(gas - floorGas),
    ];
  });
  return formatTable(["Scenario", "Mortise", "Best peer", "Ratio to it", "From the floor"], rows);
}
