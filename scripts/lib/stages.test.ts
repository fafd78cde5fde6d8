import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../test/cli/launch.js";
import { runStages } from "./stages.mjs";

const stage = (name, script, more = {}) => ({ name, command: () => [process.execPath, "-e", script], ...more });

test("two stages run at once, and a third waits for a place", async () => {
  const flag = JSON.stringify(join(temporaryFolder(), "flag"));
  const lines = [];
  await runStages(
    [
      stage("slow", `setInterval(() => fs.existsSync(${flag}) && process.exit(), 10)`),
      stage("quick", "process.stderr.write('no line end')"),
      stage("third", `fs.writeFileSync(${flag}, "")`),
    ],
    (line) => lines.push(line),
  );
  expect(lines).toEqual(["[slow] Starting", "[quick] Starting", "[quick] no line end", "[third] Starting"]);
});

test("a failure counts, and so does each stage that needed it, while the rest still run", async () => {
  const build = stage("build", "process.exit(3)");
  const outcomes = await runStages(
    [
      build,
      stage("types", "", { needs: [build] }),
      stage("suite", "console.log('  5 passing')", { runner: "Hardhat" }),
      stage("lint", ""),
    ],
    () => {},
  );
  expect(outcomes).toMatchObject([
    { failed: 1, summary: expect.stringContaining("exit code 3") },
    { failed: 1, summary: "types (did not run, because build failed)" },
    { passed: 5, failed: 0 },
    { passed: 0, failed: 0 },
  ]);
});

test("a need that is not in the list is refused", async () => {
  await expect(runStages([stage("a", "", { needs: [stage("b", "")] })])).rejects.toThrow("not in the list");
});
