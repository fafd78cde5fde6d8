#!/usr/bin/env node
// Presents solc-js to forge as a solc executable: `--version`, or standard JSON from stdin to stdout.
const { readFileSync } = require("node:fs");
const solc = require("solc");

if (process.argv.includes("--version")) {
  const version = solc.version().replace(".Emscripten.clang", ".Linux.g++");
  process.stdout.write(`solc, the solidity compiler commandline interface\nVersion: ${version}\n`);
} else {
  const input = JSON.parse(readFileSync(0, "utf8"));
  // Coverage and mutants build without the optimizer, and OpenZeppelin's P256 then runs out of stack slots. This is the
  // least that compiles it. It touches Yul alone, so the source maps of Solidity stay exact.
  if (!input.settings.optimizer?.enabled) {
    input.settings.optimizer = { details: { yul: true, yulDetails: { stackAllocation: true, optimizerSteps: "u" } } };
  }
  process.stdout.write(solc.compile(JSON.stringify(input)));
}
