import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Variables } from "../../ts/server/index.js";
import { mortise } from "../cli/launch.js";
import { type BackendOptions, baseVariables, chainVariables, toCaller } from "../server/backend.js";
import { createPostgresDatabase } from "../server/databases.js";

export interface ClusterOptions extends Pick<BackendOptions, "stack" | "variables"> {
  /** How many replicas to start at once. Defaults to two. */
  count?: number;
}

export type Cluster = Awaited<ReturnType<typeof startCluster>>;
export type Replica = Cluster["replicas"][number];

/**
 * `mortise serve` processes on one new PostgreSQL database, with one API key. They run their jobs twice a second. Like
 * any `mortise serve` they refuse anvil's keys, so give them new ones.
 */
export async function startCluster({ stack, variables, count = 2 }: ClusterOptions = {}) {
  const database = await createPostgresDatabase();
  // No .env file of the developer's is in reach there.
  const cwd = mkdtempSync(join(tmpdir(), "mortise-replicas-"));
  const shared = { ...baseVariables, ...(stack && chainVariables(stack)), DATABASE_URL: database.url, ...variables };
  const children: ChildProcess[] = [];
  let apiKey: Promise<string> | undefined;

  /** Adds a replica on a new port. To restart one, kill it and call this. */
  async function start(overrides: Variables = {}) {
    const [command = "", ...args] = mortise;
    // A server that npm seems to have started stops with its parent, so a crashed test leaves none behind.
    const env = { ...shared, PORT: "0", npm_lifecycle_event: "start", ...overrides };
    const child = spawn(command, [...args, "serve"], { cwd, env });
    children.push(child);
    const log: string[] = [];
    const url = await waitForUrl(child, log);
    apiKey ??= toCaller(url, "")
      .admin("POST", "/keys", { name: "tests" })
      .then(({ json }) => json.secret);
    return {
      ...toCaller(url, await apiKey),
      pid: child.pid as number,
      log,
      /** `kill -9`. The signal is sent before this returns, and the promise resolves once the process is gone. */
      kill: () => end(child, "SIGKILL"),
      /** A clean stop. Resolves to the exit code. */
      stop: () => end(child, "SIGTERM"),
    };
  }

  async function stop() {
    await Promise.all(children.map((child) => end(child, "SIGKILL")));
    await database.drop();
    rmSync(cwd, { recursive: true, force: true });
  }

  try {
    const replicas = await Promise.all(Array.from({ length: count }, () => start()));
    return { replicas, databaseUrl: database.url, start, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

function waitForUrl(child: ChildProcess, log: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    for (const input of [child.stdout, child.stderr]) {
      if (!input) continue;
      createInterface({ input }).on("line", (line) => {
        log.push(line);
        if (line.includes('"msg":"listening"')) resolve(JSON.parse(line).url);
      });
    }
    child.on("error", reject).on("close", () => reject(new Error(`The replica ended:\n${log.join("\n")}`)));
  });
}

async function end(child: ChildProcess, signal: NodeJS.Signals): Promise<number | null> {
  if (child.kill(signal)) await once(child, "close");
  return child.exitCode;
}
