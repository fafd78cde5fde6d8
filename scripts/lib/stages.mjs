import { run } from "./run.mjs";
import { formatTally, tally } from "./tally.mjs";

/**
 * @typedef {object} Stage
 * @property {string} name
 * @property {() => import("./run.mjs").Command} command
 * @property {import("./tally.mjs").Runner} [runner] Whose counts it prints, if it runs tests.
 * @property {readonly Stage[]} [needs] Stages that must pass first. Each comes earlier in the list.
 */
/** @typedef {import("./tally.mjs").Tally & { summary: string }} Outcome */

/** Most stages keep one core busy. More at once would bring the tests near their timeouts on two cores. */
const stagesAtOnce = 2;

/**
 * Runs the stages two at a time, always starting the earliest that can start. A failure stops only the stages that
 * need the failed one, and each of those counts as a failure.
 * @param {readonly Stage[]} stages
 * @param {(line: string) => void} [print]
 * @returns {Promise<Outcome[]>} in the order of `stages`
 */
export async function runStages(stages, print = console.log) {
  /** @type {Map<Stage, Outcome>} */
  const outcomes = new Map();
  /** @type {Map<Stage, Promise<void>>} */
  const running = new Map();
  /** @param {Stage} stage */
  const canStart = (stage) =>
    !outcomes.has(stage) && !running.has(stage) && (stage.needs ?? []).every((need) => outcomes.has(need));

  while (outcomes.size < stages.length) {
    const stage = running.size < stagesAtOnce ? stages.find(canStart) : undefined;
    if (!stage) {
      if (running.size === 0) throw new Error("A stage needs another that is not in the list.");
      await Promise.race(running.values());
      continue;
    }
    const failedNeed = stage.needs?.find((need) => outcomes.get(need)?.failed);
    if (failedNeed) {
      outcomes.set(stage, { ...oneFailure, summary: `${stage.name} (did not run, because ${failedNeed.name} failed)` });
      continue;
    }
    const label = stages.length > 1 ? `[${stage.name}] ` : "";
    const ending = runStage(stage, (line) => print(label + line)).then((outcome) => {
      outcomes.set(stage, outcome);
      running.delete(stage);
    });
    running.set(stage, ending);
  }
  return stages.flatMap((stage) => outcomes.get(stage) ?? []);
}

export const oneFailure = { passed: 0, failed: 1, skipped: 0 };

/**
 * @param {Stage} stage
 * @param {(line: string) => void} print
 * @returns {Promise<Outcome>}
 */
async function runStage({ name, command, runner }, print) {
  const startedAt = performance.now();
  let output = "";
  print("Starting");
  const exitCode = await run(command(), {
    stdout(line) {
      output += `${line}\n`;
      print(line);
    },
    stderr: print,
  });
  const time = `${Math.round((performance.now() - startedAt) / 1000)} s`;

  if (runner) {
    const { problem, ...counts } = tally(runner, output, exitCode);
    return { ...counts, summary: `${name} (${problem ?? formatTally(counts)}, ${time})` };
  }
  if (exitCode !== 0) return { ...oneFailure, summary: `${name} (ended with exit code ${exitCode}, ${time})` };
  return { passed: 0, failed: 0, skipped: 0, summary: `${name} (done, ${time})` };
}
