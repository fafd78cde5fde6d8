// `npm run bench:gas`. docs/gas.md describes the method.
import { readFileSync, writeFileSync } from "node:fs";
import { Option, program } from "commander";
import { buildContracts } from "./artifacts.js";
import { simpleAccount } from "./contenders/rivals.js";
import { formatOpcodes } from "./profile/opcodes.js";
import { type Trace, toParts } from "./profile/parts.js";
import { drawChart } from "./report/chart.js";
import { standingTable } from "./report/comparison.js";
import { fillTables } from "./report/document.js";
import { profileTable } from "./report/mortise.js";
import { formatMortiseTables, formatTables } from "./report/tables.js";
import { measureMortise, measureOthers, traceMortise } from "./runs.js";
import { findBadScaling, scalingSeries } from "./scaling.js";
import { scenarios, sharedScenarios } from "./scenarios/index.js";
import { findDrift, type Snapshot } from "./snapshot.js";
import { findDearTransfers, findMissedTargets, targets, toLimit } from "./targets.js";
import { transactions } from "./transactions/index.js";

const SNAPSHOT = new URL("gas-snapshot.json", import.meta.url);
const DOCUMENT = new URL("../docs/gas.md", import.meta.url);
const CHART = new URL("../docs/gas.svg", import.meta.url);

const { check, only, profile } = program
  .name("npm run bench:gas --")
  .description(
    "Measures Mortise beside other accounts, and rewrites bench/gas-snapshot.json, docs/gas.md and its chart.",
  )
  .option("--check", "measure Mortise alone, write nothing, and fail if a figure differs from the snapshot")
  .addOption(new Option("--only <account>", "measure Mortise alone and write nothing").choices(["mortise"]))
  .addOption(new Option("--profile", "show Mortise's gas by opcode and write nothing").conflicts(["check", "only"]))
  .parse()
  .opts<{ check?: true; only?: "mortise"; profile?: true }>();

buildContracts();
const failures = await (profile ? showProfile() : check || only ? runMortiseAlone() : runAll());
if (failures.length > 0) {
  console.error(`\n${failures.join("\n")}`);
  process.exitCode = 1;
}

async function runAll(): Promise<string[]> {
  const mortise = await measureMortise();
  const results: Snapshot = { mortise, profiles: toProfiles(await traceMortise()), ...(await measureOthers()) };
  const tables = formatTables(results);
  print(Object.values(tables));
  writeFileSync(SNAPSHOT, `${JSON.stringify(results, null, 2)}\n`);
  writeFileSync(DOCUMENT, fillTables(readFileSync(DOCUMENT, "utf8"), tables));
  writeFileSync(CHART, drawChart(results, sharedScenarios));
  return findFailures(results);
}

/** The other accounts' figures come from the snapshot. */
async function runMortiseAlone(): Promise<string[]> {
  const committed: Snapshot = JSON.parse(readFileSync(SNAPSHOT, "utf8"));
  const results = { ...committed, mortise: await measureMortise() };
  print([standingTable(results, scenarios), ...Object.values(formatMortiseTables(results.mortise))]);
  return [...findFailures(results), ...(check ? findDrift(committed.mortise, results.mortise) : [])];
}

async function showProfile(): Promise<string[]> {
  const traces = await traceMortise();
  print(
    [...traces].map(([id, { steps }]) => formatOpcodes(id, steps)).concat(profileTable(toProfiles(traces), scenarios)),
  );
  return [];
}

function findFailures({ mortise: { gas }, rivals }: Snapshot): string[] {
  const caps = transactions.flatMap(({ id, required }) => (required ? { id, limit: required } : []));
  return [
    ...findMissedTargets(gas, [...targets.map(toLimit), ...caps]),
    ...findDearTransfers(gas, rivals[simpleAccount.name]?.gas ?? {}),
    ...findBadScaling(gas, scalingSeries),
  ];
}

function toProfiles(traces: Map<string, Trace>): Snapshot["profiles"] {
  return Object.fromEntries([...traces].map(([id, trace]) => [id, toParts(trace)]));
}

function print(tables: readonly string[]): void {
  console.log(tables.join("\n\n"));
}
