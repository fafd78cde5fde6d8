// Measures how much of contracts/ the Foundry tests run, and fails below the targets. See docs/testing.md.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Count, type FileCoverage, readLcov, sum } from "./coverage/lcov";
import { ONLY_MEASURED_TESTS } from "./lib/measuredTests";
import { forge, root, run } from "./lib/run.mjs";

const TARGETS = { lines: 95, branches: 90 };
const REPORT = ".cache/forge/lcov.info";

const percent = ({ hit, total }: Count) => (100 * hit) / total;
const describe = (count: Count) => `${count.hit} of ${count.total} (${percent(count).toFixed(1)}%)`;

async function runForge(...flags: string[]): Promise<void> {
  if ((await run([...forge, ...flags])) !== 0) throw new Error(`forge ${flags[0]} failed.`);
}

function printByFolder(files: readonly FileCoverage[]): void {
  const folders = [...new Set(files.map((file) => file.path.split("/", 2).join("/"))), "contracts"];
  const rows = folders.map((folder) => {
    const inside = files.filter((file) => file.path.startsWith(`${folder}/`));
    const [lines, branches] = [inside.map((file) => file.lines), inside.map((file) => file.branches)];
    return [folder, { lines: describe(sum(lines)), branches: describe(sum(branches)) }];
  });
  console.table(Object.fromEntries(rows));
}

async function main(): Promise<void> {
  // `forge coverage` writes no artifacts, and some tests read the account's ABI from them.
  await runForge("build", "contracts/account");
  process.env.FOUNDRY_FUZZ_RUNS = "32";
  await runForge("coverage", ONLY_MEASURED_TESTS, "--report=lcov", `--report-file=${REPORT}`);

  const files = readLcov(readFileSync(join(root, REPORT), "utf8")).filter(({ path }) => path.startsWith("contracts/"));
  printByFolder(files);
  for (const kind of ["lines", "branches"] as const) {
    const count = sum(files.map((file) => file[kind]));
    if (percent(count) >= TARGETS[kind]) continue;
    throw new Error(`The tests run ${describe(count)} ${kind}, and must run ${TARGETS[kind]}%. ${REPORT} lists them.`);
  }
}

main().catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
