import { formatNumber, formatTable } from "./format.js";
import type { Scenario } from "./scenarios.js";
import type { Snapshot } from "./snapshot.js";
import { countedGas, figureOf } from "./targets.js";
import type { Transaction } from "./transactions/transaction.js";

export function formatTables(results: Snapshot, scenarios: readonly Scenario[], transactions: readonly Transaction[]) {
  return {
    comparison: comparisonTable(results, scenarios),
    targets: targetsTable(results, scenarios),
    transactions: transactionsTable(results, transactions),
    sizes: sizesTable(results),
  };
}

function comparisonTable({ mortise, rivals }: Snapshot, scenarios: readonly Scenario[]): string {
  const shared = scenarios.filter((scenario) => scenario.runsOnRivals);
  const rows = Object.entries({ "**Mortise**": mortise.gas, ...rivals }).map(([name, figures]) => [
    name,
    ...shared.map(({ id }) => formatNumber(figureOf(figures, id))),
  ]);
  return formatTable(["Account", ...shared.map(({ title }) => title)], rows);
}

function targetsTable({ mortise }: Snapshot, goals: readonly Scenario[]): string {
  const rows = goals.map((goal) => {
    const { required, tuned, above } = goal.target;
    const figures = [countedGas(mortise.gas, goal), required, tuned];
    return [goal.title, ...figures.map((gas) => `${above === undefined ? "" : "+"}${formatNumber(gas)}`)];
  });
  return formatTable(["Scenario", "Mortise", "Required", "Tuned"], rows);
}

function transactionsTable({ mortise }: Snapshot, transactions: readonly Transaction[]): string {
  const rows = transactions.map(({ id, title, required }) => [
    title,
    formatNumber(figureOf(mortise.gas, id)),
    required ? formatNumber(required) : "",
  ]);
  return formatTable(["Transaction", "Gas", "Required"], rows);
}

function sizesTable({ mortise }: Snapshot): string {
  const rows = Object.entries(mortise.runtimeSizes).map(([name, bytes]) => [`\`${name}\``, formatNumber(bytes)]);
  return formatTable(["Contract", "Runtime bytes"], rows);
}

/** Puts each table between the document's `<!-- generated:name -->` and `<!-- /generated:name -->`. */
export function fillTables(document: string, tables: Record<string, string>): string {
  return Object.entries(tables).reduce((text, [name, table]) => {
    const [opening, closing] = [`<!-- generated:${name} -->`, `<!-- /generated:${name} -->`];
    const [start, end] = [text.indexOf(opening), text.indexOf(closing)];
    if (start < 0 || end < start) throw new Error(`The document needs ${opening} and then ${closing}.`);
    return `${text.slice(0, start)}${opening}\n${table}\n${text.slice(end)}`;
  }, document);
}
