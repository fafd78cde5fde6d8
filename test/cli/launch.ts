import { type SpawnOptionsWithoutStdio, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { root } from "./command.js";

export { mortise, root } from "./command.js";

export type Launched = ReturnType<typeof launch>;

/** Starts a command as a shell would, in a process group of its own. It ends with the test at the latest. */
export function launch([command = "", ...args]: readonly string[], options: SpawnOptionsWithoutStdio = {}) {
  const child = spawn(command, args, { cwd: root, detached: true, ...options });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      printed[stream] += text;
    });
  }
  let running = true;
  const ended = new Promise<typeof printed & { code: number | null }>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => {
      running = false;
      resolve({ ...printed, code });
    });
  });
  const pid = child.pid as number;
  onTestFinished(async () => {
    if (running) process.kill(-pid, "SIGKILL");
    await ended;
  });

  async function waitForOutput(text: string) {
    const output = () => printed.stdout + printed.stderr;
    await vi.waitUntil(() => output().includes(text) || !running, { timeout: 300_000, interval: 10 });
    if (!output().includes(text)) throw new Error(`The command ended without printing "${text}":\n${output()}`);
  }
  return { pid, printed, ended, waitForOutput };
}

export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "mortise-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits for `mortise dev` to be ready, and returns its stack.json. */
export async function readStack(dev: Launched, dataDir: string) {
  await dev.waitForOutput("Mortise is ready");
  return JSON.parse(readFileSync(join(dataDir, "stack.json"), "utf8"));
}

/** The hash of the user operation that `mortise dev` says it landed. */
export function printedOperation(dev: Launched) {
  return /Operation +(0x[0-9a-f]{64})/.exec(dev.printed.stdout)?.[1] as `0x${string}`;
}
