// The npm scripts that set up and then run tools. Arguments after the task's name go to its last tool.
import { bin, forge, run } from "./lib/run.mjs";
import { exitWithError, install, setUp } from "./lib/setUp.mjs";

const soliditySources = ["contracts", "script", "test", "bench"];

/** @type {Record<string, { needs: () => Promise<void>, commands: () => import("./lib/run.mjs").Command[] }>} */
const tasks = {
  install: { needs: install, commands: () => [] },
  build: { needs: setUp, commands: () => [] },
  lint: {
    needs: install,
    commands: () => [
      [...forge, "fmt", "--check", ...soliditySources],
      [...bin("solhint"), "--max-warnings=0", "--disc", "--noPoster", `{${soliditySources}}/**/*.sol`],
      [...bin("@biomejs/biome", "biome"), "check", "--error-on-warnings"],
    ],
  },
  typecheck: { needs: setUp, commands: () => [[...bin("tsx"), "scripts/typecheck.ts"]] },
  "db:generate": { needs: install, commands: () => [[...bin("drizzle-kit"), "generate"]] },
  pin: { needs: setUp, commands: () => [[...bin("tsx"), "test/compatibility/pin.ts"]] },
  "bench:bundles": { needs: setUp, commands: () => [[...bin("tsx"), "bench/bundles.ts"]] },
  "bench:gas": { needs: setUp, commands: () => [[...bin("tsx"), "bench/gas.ts"]] },
  "bench:server": { needs: setUp, commands: () => [[...bin("tsx"), "bench/server/all.ts"]] },
  coverage: { needs: install, commands: () => [[...bin("tsx"), "scripts/coverage.ts"]] },
  "test:mutants": { needs: install, commands: () => [[...bin("tsx"), "scripts/mutants.ts"]] },
  "test:package": { needs: setUp, commands: () => [[...bin("vitest"), "run", "--project=package"]] },
};

const [name = "", ...extraArguments] = process.argv.slice(2);
const task = tasks[name];
if (!task) throw new Error(`There is no task "${name}". The tasks are: ${Object.keys(tasks).join(", ")}.`);

await task.needs().catch(exitWithError);
const commands = task.commands();
for (const command of commands) {
  const exitCode = await run(command === commands.at(-1) ? [...command, ...extraArguments] : command);
  if (exitCode !== 0) process.exitCode = exitCode;
}
