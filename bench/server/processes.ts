import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const cli = fileURLToPath(new URL("../../dist/esm/cli/main.js", import.meta.url));

/** Starts servers in processes of their own, and ends them all. */
export function createProcesses() {
  // It holds the logs, and no .env file.
  const folder = mkdtempSync(join(tmpdir(), "mortise-bench-"));
  const children: { child: ChildProcess; ended: Promise<unknown> }[] = [];

  /** Starts a server that prints a line of JSON with its URL. */
  async function start(args: string[], env: NodeJS.ProcessEnv = {}) {
    const log = join(folder, `${children.length}.log`);
    const output = openSync(log, "w");
    const child = spawn(process.execPath, args, { cwd: folder, env, stdio: ["ignore", output, "inherit"] });
    closeSync(output);
    children.push({ child, ended: once(child, "exit") });
    while (child.exitCode === null && child.signalCode === null) {
      const url = /"url":"([^"]+)"/.exec(readFileSync(log, "utf8"))?.[1];
      if (url) return { url, pid: child.pid };
      await sleep(20);
    }
    throw new Error(`${args[0]} did not start.`);
  }

  // The limiter runs, but is never reached.
  const rate = { MORTISE_RATE_PER_SECOND: "1000000", MORTISE_RATE_BURST: "1000000" };
  return {
    start,
    serve: (env: NodeJS.ProcessEnv) => start([cli, "serve"], { PORT: "0", ...rate, ...env }),
    async stop() {
      for (const { child } of children) child.kill();
      await Promise.all(children.map(({ ended }) => ended));
      rmSync(folder, { recursive: true });
    },
  };
}
