// `npm run bench:gas`. docs/gas.md describes the method.
import { readFileSync, writeFileSync } from "node:fs";
import { Option, program } from "commander";
import { PEER_ANVIL_ARGS } from "../test/peers/peer.js";
import { buildContracts } from "./artifacts.js";
import { measure, measureTransactions, onFreshChain } from "./measure.js";
import { mortise, runtimeSizes } from "./mortise.js";
import { fillTables, formatTables } from "./report.js";
import { rivals } from "./rivals.js";
import { scenarios } from "./scenarios.js";
import { findDrift, type MortiseResults, type Snapshot } from "./snapshot.js";
import { findMissedTargets } from "./targets.js";
import { transactions } from "./transactions/index.js";

const SNAPSHOT = new URL("gas-snapshot.json", import.meta.url);
const DOCUMENT = new URL("../docs/gas.md", import.meta.url);

const { check, only } = program
  .name("npm run bench:gas --")
  .description("Measures Mortise beside other accounts, and rewrites bench/gas-snapshot.json and docs/gas.md.")
  .option("--check", "measure Mortise alone, write nothing, and fail if a figure differs from the snapshot")
  .addOption(new Option("--only <account>", "measure Mortise alone and write nothing").choices(["mortise"]))
  .parse()
  .opts<{ check?: true; only?: "mortise" }>();
const isFullRun = !check && !only;

buildContracts();
const results: Snapshot = { mortise: await measureMortise(), rivals: isFullRun ? await measureRivals() : {} };
const tables = formatTables(results, scenarios, transactions);
console.log((isFullRun ? Object.values(tables) : [tables.targets, tables.transactions, tables.sizes]).join("\n\n"));

const capped = transactions.flatMap(({ id, required }) => (required ? { id, target: { required } } : []));
const failures = findMissedTargets(results.mortise.gas, [...scenarios, ...capped]);
if (check) {
  const committed: Snapshot = JSON.parse(readFileSync(SNAPSHOT, "utf8"));
  failures.push(...findDrift(committed.mortise, results.mortise));
}
if (isFullRun) {
  writeFileSync(DOCUMENT, fillTables(readFileSync(DOCUMENT, "utf8"), tables));
  writeFileSync(SNAPSHOT, `${JSON.stringify(results, null, 2)}\n`);
}
if (failures.length > 0) {
  console.error(`\n${failures.join("\n")}`);
  process.exitCode = 1;
}

/** Mortise has a chain of its own, on which the code size limit holds. */
function measureMortise(): Promise<MortiseResults> {
  return onFreshChain({}, async (client) => ({
    gas: { ...(await measure(client, mortise, scenarios)), ...(await measureTransactions(client, transactions)) },
    runtimeSizes: await runtimeSizes(client),
  }));
}

function measureRivals(): Promise<Snapshot["rivals"]> {
  const shared = scenarios.filter((scenario) => scenario.runsOnRivals);
  return onFreshChain({ anvilArgs: PEER_ANVIL_ARGS, deploy: "entryPoints" }, async (client) => {
    const figures: Snapshot["rivals"] = {};
    for (const rival of rivals) {
      console.error(`Measuring ${rival.name}`);
      figures[rival.name] = await measure(client, rival, shared);
    }
    return figures;
  });
}
