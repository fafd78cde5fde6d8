import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** @typedef {readonly string[]} Command */
/** @typedef {number | ((line: string) => void)} Output A file descriptor, or a reader of lines. */

/**
 * Runs a command in the repository's root. Its whole process tree ends when this process does.
 * @param {Command} command
 * @param {{ stdout?: Output, stderr?: Output }} [outputs]
 * @returns {Promise<number>} its exit code
 */
export function run(command, { stdout = 1, stderr = 2 } = {}) {
  const child = spawn(process.execPath, [join(root, "ts/cli/process/guard.cjs"), ...command], {
    cwd: root,
    stdio: ["pipe", ...[stdout, stderr].map((output) => (typeof output === "number" ? output : "pipe"))],
    detached: true,
  });
  if (typeof stdout === "function" && child.stdout) createInterface({ input: child.stdout }).on("line", stdout);
  if (typeof stderr === "function" && child.stderr) createInterface({ input: child.stderr }).on("line", stderr);
  return new Promise((resolve, reject) => child.on("error", reject).on("close", (code) => resolve(code ?? 1)));
}

/**
 * The command that an installed package provides.
 * @param {string} packageName
 * @param {string} [name]
 * @returns {Command}
 */
export function bin(packageName, name = packageName) {
  const folder = join(root, "node_modules", packageName);
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return [process.execPath, join(folder, typeof bin === "string" ? bin : bin[name])];
}

/** @type {Command} */
export const forge = [process.execPath, join(root, "scripts/forge.cjs")];
