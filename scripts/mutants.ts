// Removes the contracts' checks one at a time, and fails if the Foundry tests miss one. See docs/testing.md.
// An argument is a regular expression: the checks whose names match it are tried in place of the sample.
import { findCatcher, runUnmutated, testsRefusedBy } from "./mutants/forgeRuns";
import { REDUNDANT } from "./mutants/redundant";
import { folderOf, sample } from "./mutants/sample";
import { prepareWorkspace } from "./mutants/workspace";

async function main(pattern: string | undefined): Promise<void> {
  Object.assign(process.env, { FOUNDRY_OPTIMIZER: "false", FOUNDRY_FUZZ_RUNS: "32", FOUNDRY_FUZZ_SHOW_LOGS: "true" });
  const mutants = prepareWorkspace();
  const gone = Object.keys(REDUNDANT).filter((name) => !mutants.some((mutant) => mutant.name === name));
  if (gone.length > 0) throw new Error(`redundant.ts names checks that no longer exist:\n${gone.join("\n")}`);
  const chosen = pattern ? mutants.filter((mutant) => new RegExp(pattern).test(mutant.name)) : sample(mutants);
  if (chosen.length === 0) throw new Error(`No check's name matches ${pattern}.`);

  console.log("Compiling, and running the tests with every check on.");
  const control = await runUnmutated();
  const idle = mutants.filter((mutant) => testsRefusedBy(mutant, control).length === 0);
  console.log(`Of ${mutants.length} checks, ${idle.length} refused in no test:`);
  for (const mutant of idle) console.log(`  ${mutant.name}`);

  const folders: Record<string, Record<"caught" | "redundant" | "survived", number>> = {};
  for (const mutant of chosen) {
    const catcher = await findCatcher(mutant, control);
    const reason = REDUNDANT[mutant.name];
    const verdict = catcher ? "caught" : reason ? "redundant" : "survived";
    console.log(`${verdict.padEnd(9)} ${mutant.name}\n${" ".repeat(9)} ${catcher?.name ?? reason ?? "needs a test"}`);
    const counts = folders[folderOf(mutant)] ?? { caught: 0, redundant: 0, survived: 0 };
    folders[folderOf(mutant)] = { ...counts, [verdict]: counts[verdict] + 1 };
    if (verdict === "survived") process.exitCode = 1;
  }
  console.table(folders);
}

main(process.argv[2]).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
