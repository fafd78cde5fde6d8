// The tables about Mortise alone.
import { formatChange, formatNumber, formatTable } from "../format.js";
import { PART_TITLES, type Part, sumOf } from "../profile/parts.js";
import { type Series, toPoints } from "../scaling.js";
import { type Figures, figureOf, type MortiseResults, type Snapshot } from "../snapshot.js";
import { countedGas, type Target, toLimit } from "../targets.js";
import type { Transaction } from "../transactions/transaction.js";
import type { Heading } from "./comparison.js";

export function targetsTable(gas: Figures, targets: readonly Target[], scenarios: readonly Heading[]): string {
  const rows = targets.map((target) => {
    const counted = countedGas(gas, target);
    const figures = [counted, toLimit(target).limit, target.tuned];
    return [
      titleOf(scenarios, target.id),
      ...figures.map(target.above === undefined ? formatNumber : formatChange),
      counted <= target.tuned ? "met" : `${formatNumber(counted - target.tuned)} short`,
    ];
  });
  return formatTable(["Scenario", "Mortise", "Enforced", "Tuned", "Tuned target"], rows);
}

export function scalingTable({ gas, calldataBytes }: MortiseResults, series: readonly Series[]): string {
  const rows = series
    .flatMap((each) => toPoints(gas, each))
    .map((point) => [
      point.label,
      formatNumber(point.gas),
      point.growth ? formatChange(point.growth.added) : "",
      point.growth ? formatChange(point.growth.allowed) : "",
      formatNumber(figureOf(calldataBytes, point.id)),
    ]);
  return formatTable(["Scenario", "Gas", "Change", "Allowed", "Calldata bytes"], rows);
}

export function profileTable(profiles: Snapshot["profiles"], scenarios: readonly Heading[]): string {
  const columns = Object.values(profiles);
  const rows = Object.entries(PART_TITLES).map(([part, title]) => [
    title,
    ...columns.map((parts) => formatNumber(parts[part as Part])),
  ]);
  const totals = ["**Receipt**", ...columns.map((parts) => formatNumber(sumOf(parts)))];
  return formatTable(["Part", ...Object.keys(profiles).map((id) => titleOf(scenarios, id))], [...rows, totals]);
}

export function transactionsTable(gas: Figures, transactions: readonly Transaction[]): string {
  const rows = transactions.map(({ id, title, required }) => [
    title,
    formatNumber(figureOf(gas, id)),
    required ? formatNumber(required) : "",
  ]);
  return formatTable(["Transaction", "Gas", "Enforced"], rows);
}

export function sizesTable({ runtimeSizes }: MortiseResults): string {
  const rows = Object.entries(runtimeSizes).map(([name, bytes]) => [`\`${name}\``, formatNumber(bytes)]);
  return formatTable(["Contract", "Runtime bytes"], rows);
}

function titleOf(scenarios: readonly Heading[], id: string): string {
  const scenario = scenarios.find((each) => each.id === id);
  if (!scenario) throw new Error(`There is no scenario "${id}".`);
  return scenario.title;
}
