import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { TestProject } from "vitest/node";
import { mortise, root } from "../cli/command.js";

/** Runs one `mortise dev` for all the files, unless MORTISE_TEST_STACK names the data folder of a running one. */
export default async function setUp(project: TestProject) {
  const provide = (folder: string) =>
    project.provide("stack", JSON.parse(readFileSync(join(folder, "stack.json"), "utf8")));
  if (process.env.MORTISE_TEST_STACK) return provide(process.env.MORTISE_TEST_STACK);

  const folder = mkdtempSync(join(tmpdir(), "mortise-wallet-"));
  const command = [...mortise, "dev", "--port=0", `--data-dir=${folder}`];
  // The guard ends the stack when its input closes, however this process ends.
  const dev = spawn(process.execPath, [join(root, "ts/cli/process/guard.cjs"), ...command], {
    cwd: root,
    detached: true,
  });
  const closed = once(dev, "close");
  let output = "";
  for (const stream of [dev.stdout, dev.stderr]) {
    stream.setEncoding("utf8").on("data", (text) => {
      output += text;
    });
  }

  async function stop() {
    dev.stdin.end();
    await closed;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }

  const deadline = Date.now() + 600_000;
  while (!existsSync(join(folder, "stack.json"))) {
    if (dev.exitCode !== null || dev.signalCode !== null || Date.now() > deadline) {
      await stop();
      throw new Error(`mortise dev did not start:\n${output}`);
    }
    await sleep(100);
  }
  provide(folder);
  return stop;
}
