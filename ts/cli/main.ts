#!/usr/bin/env node
import { CliError } from "./CliError.js";
import { program } from "./program.js";

try {
  await program.parseAsync();
} catch (error) {
  console.error(error instanceof CliError ? `error: ${error.message}` : error);
  // A request that was cut short may still be polling.
  process.stderr.write("", () => process.exit(1));
}
