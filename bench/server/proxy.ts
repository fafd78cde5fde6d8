// The throughput of `mortise serve` beside that of a bare Node pass-through, to the same upstream.
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { measureThroughput } from "./load.js";
import { median } from "./median.js";
import { createProcesses } from "./processes.js";

const target = 0.7;
const connections = 32;
const rounds = 7;
const roundMs = 2000;
const warmUpMs = 3000;

const peers = fileURLToPath(new URL("./peers.mjs", import.meta.url));
const processes = createProcesses();

try {
  const upstream = `${(await processes.start([peers])).url}/v2/a-key-of-the-usual-length-0123456`;
  const { url: bare } = await processes.start([peers, upstream]);
  const { url: mortise } = await processes.serve({ ALCHEMY_API_URL: upstream });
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
  await processes.stop();
}
