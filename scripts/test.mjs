// npm test [-- all | SUITE [ARGUMENT...]]: sets up, runs the suites, and closes on one line of totals.
import { findChromium, noChromium } from "./lib/chromium.mjs";
import { bin, forge } from "./lib/run.mjs";
import { exitWithError, install, setUp } from "./lib/setUp.mjs";
import { oneFailure, runStages } from "./lib/stages.mjs";
import { formatTally } from "./lib/tally.mjs";

/** @typedef {import("./lib/stages.mjs").Stage} Stage */

const postgresUrl = process.env.MORTISE_TEST_DATABASE_URL;
const hasChromium = findChromium() !== undefined;
if (!hasChromium && process.env.MORTISE_TEST_REQUIRE_CHROMIUM) {
  exitWithError(new Error(`the wallet's browser tests must run here. ${noChromium}`));
}

/** @param {string[]} args */
const task =
  (...args) =>
  () => [process.execPath, "scripts/tasks.mjs", ...args];
/** @param {string[]} projects */
const vitestOn =
  (...projects) =>
  () => [...bin("vitest"), "run", ...projects.map((name) => `--project=${name}`)];

const build = { name: "Build", command: task("build") };
const forgeBuild = { name: "Forge build", command: () => [...forge, "build", "--quiet"] };
const needs = [build];
// For the suites that run on forge's artifacts, or deploy its tokens and mocks.
const needsBoth = [build, forgeBuild];

/** @satisfies {Record<string, Stage>} */
const suites = {
  foundry: { name: "Foundry", runner: "Foundry", command: () => [...forge, "test"], needs: needsBoth },
  hardhat: {
    name: "Hardhat",
    runner: "Hardhat",
    command: () => [...bin("hardhat"), "test", "--no-compile"],
    needs: needsBoth,
  },
  // With PostgreSQL at hand, the server's tests run on both databases.
  vitest: {
    name: "Vitest",
    runner: "Vitest",
    command: vitestOn("source", "races", "dom", ...(postgresUrl ? ["pglite"] : [])),
    needs: needsBoth,
  },
  // A run of its own, or its `mortise dev` would be up and mining all through the other files.
  wallet: { name: "Wallet", runner: "Vitest", command: vitestOn("wallet"), needs },
};
const { foundry, hardhat, vitest, wallet } = suites;
const browser = hasChromium ? [wallet] : [];

// The longest come first, so that the short ones fill the end.
const tests = [build, forgeBuild, vitest, ...browser, foundry, hardhat];
/** @type {Stage[]} */
const allChecks = [
  build,
  forgeBuild,
  vitest,
  { name: "Package", runner: "Vitest", command: vitestOn("package"), needs },
  ...browser,
  foundry,
  { name: "Types", command: task("typecheck"), needs },
  // It runs forge too, and two of those must not share a cache.
  { name: "Gas", command: task("bench:gas", "--check"), needs: [foundry] },
  hardhat,
  { name: "Lint", command: task("lint") },
  { name: "Bundles", command: task("bench:bundles"), needs },
];

const [choice, ...extraArguments] = process.argv.slice(2);
const only = Object.entries(suites).find(([name]) => name === choice)?.[1];
if (choice !== undefined && choice !== "all" && !only) {
  exitWithError(new Error(`there is no suite "${choice}". Name one of ${Object.keys(suites).join(", ")}, or all.`));
}
if (!only && extraArguments.length > 0) exitWithError(new Error("only a single suite takes arguments."));

await (only ? setUp() : install()).catch((error) => {
  console.error(`error: ${error.message}`);
  console.log(formatTally(oneFailure));
  process.exit(1);
});

const first = only === vitest ? [forgeBuild] : [];
const alone = only && [...first, { ...only, needs: first, command: () => [...only.command(), ...extraArguments] }];
const outcomes = await runStages(alone ?? (choice === "all" ? allChecks : tests));

const lines = outcomes.map(({ summary }) => summary);
if (!postgresUrl && (!only || only === vitest)) {
  lines.push("The tests on PostgreSQL were skipped. Set MORTISE_TEST_DATABASE_URL to run them.");
}
if (!hasChromium && !only) lines.push(`The wallet's browser tests were skipped. ${noChromium}`);

/** @param {keyof import("./lib/tally.mjs").Tally} kind */
const sum = (kind) => outcomes.reduce((total, outcome) => total + outcome[kind], 0);
const total = { passed: sum("passed"), failed: sum("failed"), skipped: sum("skipped") };
console.log(["", ...lines, formatTally(total)].join("\n"));
process.exitCode = total.failed > 0 ? 1 : 0;
