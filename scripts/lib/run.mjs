import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

/** @typedef {readonly string[]} Command */
/** @typedef {{ stdout?: number | ((text: string) => void) }} RunOptions `stdout` is a file descriptor or a reader. */

/**
 * Runs a command in the repository's root. Its whole process tree ends when this process does.
 * @param {Command} command
 * @param {RunOptions} [options]
 * @returns {Promise<number>} its exit code
 */
export function run(command, { stdout = 1 } = {}) {
  const child = spawn(process.execPath, [join(root, "ts/cli/process/guard.cjs"), ...command], {
    cwd: root,
    stdio: ["pipe", typeof stdout === "number" ? stdout : "pipe", "inherit"],
    detached: true,
  });
  if (typeof stdout === "function") child.stdout?.setEncoding("utf8").on("data", stdout);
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
