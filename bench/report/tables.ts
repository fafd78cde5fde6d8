// Every generated table of docs/gas.md, by the name of its marker.
import { scalingSeries } from "../scaling.js";
import { eip7702Scenarios, mortiseOnlyScenarios, scenarios, sharedScenarios } from "../scenarios/index.js";
import type { MortiseResults, Snapshot } from "../snapshot.js";
import { targets } from "../targets.js";
import { transactions } from "../transactions/index.js";
import { comparisonTable, standingTable } from "./comparison.js";
import { profileTable, scalingTable, sizesTable, targetsTable, transactionsTable } from "./mortise.js";

export function formatTables(results: Snapshot): Record<string, string> {
  return {
    comparison: comparisonTable(results, sharedScenarios, "gas"),
    eip7702: comparisonTable(results, eip7702Scenarios, "gas"),
    standing: standingTable(results, scenarios),
    calldata: [sharedScenarios, eip7702Scenarios, mortiseOnlyScenarios]
      .map((group) => comparisonTable(results, group, "calldataBytes"))
      .join("\n\n"),
    profile: profileTable(results.profiles, scenarios),
    ...formatMortiseTables(results.mortise),
  };
}

export function formatMortiseTables(mortise: MortiseResults): Record<string, string> {
  return {
    targets: targetsTable(mortise.gas, targets, scenarios),
    scaling: scalingTable(mortise, scalingSeries),
    transactions: transactionsTable(mortise.gas, transactions),
    sizes: sizesTable(mortise),
  };
}
