// npm test [-- foundry|hardhat|vitest [ARGUMENT...]]: sets up, runs the suites, and closes on one line of totals.
import { findChromium, noChromium } from "./lib/chromium.mjs";
import { bin, forge, run } from "./lib/run.mjs";
import { setUp } from "./lib/setUp.mjs";
import { formatTally, tally } from "./lib/tally.mjs";

const postgresUrl = process.env.MORTISE_TEST_DATABASE_URL;
const hasChromium = findChromium() !== undefined;
if (!hasChromium && process.env.MORTISE_TEST_REQUIRE_CHROMIUM) {
  console.error(`error: the wallet's browser tests must run here. ${noChromium}`);
  process.exit(1);
}
const projects = [
  "--project=source",
  // With PostgreSQL at hand, the server's tests run on both databases.
  ...(postgresUrl ? ["--project=pglite"] : []),
  ...(hasChromium ? ["--project=wallet"] : []),
];

/** @type {{ runner: import("./lib/tally.mjs").Runner, command: () => string[] }[]} */
const suites = [
  { runner: "Foundry", command: () => [...forge, "test"] },
  { runner: "Hardhat", command: () => [...bin("hardhat"), "test"] },
  { runner: "Vitest", command: () => [...bin("vitest"), "run", ...projects] },
];

const [only, ...extraArguments] = process.argv.slice(2);
const chosen = suites.filter(({ runner }) => only === undefined || runner.toLowerCase() === only);
if (chosen.length === 0) {
  console.error(`error: there is no suite "${only}". The suites are foundry, hardhat and vitest.`);
  process.exit(1);
}

await setUp().catch((error) => {
  console.error(`error: ${error.message}`);
  console.log(formatTally({ passed: 0, failed: 1, skipped: 0 }));
  process.exit(1);
});

const total = { passed: 0, failed: 0, skipped: 0 };
const lines = [];
for (const { runner, command } of chosen) {
  console.log(`\n${runner} tests`);
  let output = "";
  const exitCode = await run([...command(), ...extraArguments], {
    stdout(text) {
      output += text;
      process.stdout.write(text);
    },
  });
  const counts = tally(runner, output, exitCode);
  total.passed += counts.passed;
  total.failed += counts.failed;
  total.skipped += counts.skipped;
  lines.push(`${runner} suite (${counts.problem ?? formatTally(counts)})`);
}

if (only !== "foundry" && only !== "hardhat") {
  if (!postgresUrl) lines.push("The tests on PostgreSQL were skipped. Set MORTISE_TEST_DATABASE_URL to run them.");
  if (!hasChromium) lines.push(`The wallet's browser tests were skipped. ${noChromium}`);
}
console.log(["", ...lines, formatTally(total)].join("\n"));
process.exitCode = total.failed > 0 ? 1 : 0;
