// Runs the workspace's Foundry tests, with every check on or with one off.
import { ONLY_MEASURED_TESTS } from "../lib/measuredTests";
import { forge, run } from "../lib/run.mjs";
import { type Mutant, WORKSPACE } from "./workspace";

export interface TestResult {
  path: string;
  contract: string;
  name: string;
  passed: boolean;
  /** For each switch, how often the test made its check refuse. */
  refusals: Map<number, number>;
}

/** The control: it also learns which tests make which checks refuse. */
export async function runUnmutated(): Promise<TestResult[]> {
  // `forge test` alone leaves out the sources that no test imports, and then reads them again on every run.
  if ((await run([...forge, "build", "--root", WORKSPACE])) !== 0) throw new Error("The mutants do not compile.");
  const results = await runTests(["-vv"]);
  const failed = results.filter((test) => !test.passed).map((test) => `${test.contract}.${test.name}`);
  if (failed.length > 0) throw new Error(`These tests fail with every check on:\n${failed.join("\n")}`);
  return results;
}

export function testsRefusedBy(mutant: Mutant, control: readonly TestResult[]): TestResult[] {
  return control.filter((test) => (test.refusals.get(mutant.id) ?? 0) > 0);
}

/** Returns a test that fails without the check. Only one that the check refused can notice its absence. */
export async function findCatcher(mutant: Mutant, control: readonly TestResult[]): Promise<TestResult | undefined> {
  const candidates = testsRefusedBy(mutant, control);
  // The first one nearly always fails, which saves setting up the other suites.
  for (const tests of [candidates.slice(0, 1), candidates.slice(1)]) {
    if (tests.length === 0) continue;
    const anyOf = (key: "path" | "contract" | "name") => [...new Set(tests.map((test) => test[key]))];
    const results = await runTests([
      "--fail-fast",
      `--block-prevrandao=0x${mutant.id.toString(16).padStart(64, "0")}`,
      `--match-path={${anyOf("path").join(",")}}`,
      `--match-contract=^(${anyOf("contract").join("|")})$`,
      `--match-test=^(${anyOf("name").join("|")})\\b`,
    ]);
    const catcher = results.find((test) => !test.passed);
    if (catcher) return catcher;
  }
  return undefined;
}

async function runTests(flags: readonly string[]): Promise<TestResult[]> {
  let output = "";
  const command = [...forge, "test", "--root", WORKSPACE, "--color=never", ONLY_MEASURED_TESTS, ...flags];
  const exitCode = await run(command, { stdout: (line) => (output += `${line}\n`) });
  const results = readResults(output);
  // A crash or a compiler error must not pass for a verdict.
  if (results.length === 0 || (exitCode === 0) !== results.every((test) => test.passed)) {
    throw new Error(`Forge gave no verdict, and exited with ${exitCode}:\n${output.slice(-4000)}`);
  }
  return results;
}

export function readResults(output: string): TestResult[] {
  const results: TestResult[] = [];
  let suite = { path: "", contract: "" };
  for (const line of output.split("\n")) {
    if (line.startsWith("Failing tests:")) break;
    const [, path, contract] = /^Ran \d+ tests? for (\S+):(\w+)$/.exec(line) ?? [];
    if (path && contract) suite = { path, contract };
    const [, status, name] = /^\[(PASS|FAIL|SKIP)(?:.*\] (\w+)\()?/.exec(line) ?? [];
    if (status) results.push({ ...suite, name: name ?? "?", passed: status !== "FAIL", refusals: new Map() });
    const refusals = results.at(-1)?.refusals;
    if (refusals && /^ {2}-?\d+$/.test(line)) {
      const shown = Number(line);
      refusals.set(Math.abs(shown), (refusals.get(Math.abs(shown)) ?? 0) + Math.sign(shown));
    }
  }
  return results;
}
