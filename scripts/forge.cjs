#!/usr/bin/env node
// Runs forge's own binary. The npm wrapper drops the exit code, so a failed run would look like a passed one.
const { spawnSync } = require("node:child_process");

const architecture = process.arch === "x64" ? "amd64" : process.arch;
const executable = process.platform === "win32" ? "forge.exe" : "forge";
const forge = require.resolve(`@foundry-rs/forge-${process.platform}-${architecture}/bin/${executable}`);

const { status, error } = spawnSync(forge, process.argv.slice(2), { stdio: "inherit" });
if (error) throw error;
process.exit(status ?? 1);
