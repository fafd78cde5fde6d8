// The throughput of `mortise serve` beside that of a bare Node pass-through, to the same upstream.
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { measureThroughput } from "./load.js";

const target = 0.7;
const connections = 32;
const rounds = 7;
const roundMs = 2000;
const warmUpMs = 3000;

const peers = fileURLToPath(new URL("./peers.mjs", import.meta.url));
const cli = fileURLToPath(new URL("../../dist/esm/cli/main.js", import.meta.url));
// It holds the logs, and no .env file.
const folder = mkdtempSync(join(tmpdir(), "mortise-bench-"));
const children: { child: ChildProcess; ended: Promise<unknown> }[] = [];

/** Starts a server whose first line of output is JSON with its URL. */
async function start(args: string[], env: NodeJS.ProcessEnv = {}): Promise<string> {
  const log = join(folder, `${children.length}.log`);
  const output = openSync(log, "w");
  const child = spawn(process.execPath, args, { cwd: folder, env, stdio: ["ignore", output, "inherit"] });
  closeSync(output);
  children.push({ child, ended: once(child, "exit") });
  while (child.exitCode === null && child.signalCode === null) {
    const line = readFileSync(log, "utf8");
    if (line.endsWith("\n")) return JSON.parse(line).url;
    await sleep(20);
  }
  throw new Error(`${args[0]} did not start.`);
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] as number;
}

try {
  const upstream = `${await start([peers])}/v2/a-key-of-the-usual-length-0123456`;
  const bare = await start([peers, upstream]);
  // The limiter runs, but is never reached.
  const rate = { MORTISE_RATE_PER_SECOND: "1000000", MORTISE_RATE_BURST: "1000000" };
  const mortise = await start([cli, "serve"], { PORT: "0", ALCHEMY_API_URL: upstream, ...rate });
  for (const url of [bare, mortise]) await measureThroughput(url, connections, warmUpMs);

  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${connections} connections`);
  const results: Record<"bare" | "mortise" | "ratio", number>[] = [];
  for (let round = 1; round <= rounds; round++) {
    const theirs = await measureThroughput(bare, connections, roundMs);
    const ours = await measureThroughput(mortise, connections, roundMs);
    results.push({ bare: theirs, mortise: ours, ratio: ours / theirs });
    console.log(
      `Round ${round}: bare ${theirs.toFixed(0)}/s, Mortise ${ours.toFixed(0)}/s, ${(ours / theirs).toFixed(2)}`,
    );
  }

  const middle = (name: keyof (typeof results)[number]) => median(results.map((result) => result[name]));
  console.log(`Median: bare ${middle("bare").toFixed(0)}/s, Mortise ${middle("mortise").toFixed(0)}/s`);
  console.log(`Median ratio: ${middle("ratio").toFixed(2)} (target: at least ${target})`);
  if (middle("ratio") < target) process.exitCode = 1;
} finally {
  for (const { child } of children) child.kill();
  await Promise.all(children.map(({ ended }) => ended));
  rmSync(folder, { recursive: true });
}
