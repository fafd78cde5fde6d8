import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { CliError } from "../CliError.js";

const guard = fileURLToPath(new URL("./guard.cjs", import.meta.url));
const keptLogLines = 30;
const startTimeoutMs = 120_000;

/** A child process that serves HTTP on loopback. */
export interface Service {
  url: string;
  /** Resolves if the process ends without having been told to. */
  crashed: Promise<ServiceError>;
  /** Resolves once the process is gone. */
  stop(): Promise<void>;
}

export interface ServiceOptions {
  name: string;
  command: string;
  args: readonly string[];
  env?: NodeJS.ProcessEnv;
  /** Cancels the start. It has no effect on a service that is already listening. */
  signal?: AbortSignal;
}

export class ServiceError extends CliError {
  override name = "ServiceError";

  constructor(
    summary: string,
    readonly log: string,
  ) {
    super(log ? `${summary} Its last output:\n${log}` : `${summary} It printed nothing.`);
  }
}

/** Starts a process that cannot outlive this one, and waits for it to print `Listening on HOST:PORT`. */
export async function startService({ name, command, args, env, signal }: ServiceOptions): Promise<Service> {
  signal?.throwIfAborted();
  // In a process group of its own the child misses a terminal's Ctrl-C, so the caller decides the order of stopping.
  const child = spawn(process.execPath, [guard, command, ...args], { detached: true, env });
  const log: string[] = [];
  const failure = (summary: string) => new ServiceError(`${name} ${summary}.`, log.join("\n"));
  let stopping = false;

  child.on("error", (error) => log.push(error.message));
  child.on("exit", (_, killedBy) => {
    if (killedBy && child.pid) killGroup(child.pid);
  });
  const closed = new Promise<string>((resolve) => {
    child.on("close", (code, killedBy) => resolve(killedBy ?? `exit code ${code}`));
  });
  const crashed = new Promise<ServiceError>((resolve) => {
    closed.then((cause) => stopping || resolve(failure(`stopped unexpectedly (${cause})`)));
  });

  async function stop() {
    stopping = true;
    child.stdin.destroy();
    await closed;
  }

  let timer: NodeJS.Timeout | undefined;
  try {
    const url = await new Promise<string>((resolve, reject) => {
      for (const input of [child.stdout, child.stderr]) {
        createInterface({ input }).on("line", (rawLine) => {
          const line = stripVTControlCharacters(rawLine);
          if (line.trim() && log.push(line) > keptLogLines) log.shift();
          const address = /^Listening on (\S+:\d+)$/.exec(line)?.[1];
          if (address) resolve(`http://${address}`);
        });
      }
      crashed.then(reject);
      signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
      timer = setTimeout(() => reject(failure(`did not start within ${startTimeoutMs / 1000} s`)), startTimeoutMs);
    });
    return { url, crashed, stop };
  } catch (error) {
    await stop();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/** A guard that was itself killed leaves its command running. */
function killGroup(leader: number) {
  try {
    process.kill(-leader, "SIGKILL");
  } catch {
    // The group is already empty.
  }
}
