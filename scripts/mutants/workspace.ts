// A copy of the Solidity sources in which every check stands behind a switch. The checkout's own are only read.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Check, findChecks } from "./checks";

const ROOT = join(__dirname, "../..");
export const WORKSPACE = join(ROOT, ".cache/mutants");

/** A check, and the number that switches it off. */
export type Mutant = Check & { id: number };

export function prepareWorkspace(): Mutant[] {
  // Forge's cache stays, so that a second run compiles only what changed.
  for (const name of ["contracts", "script", "test", "scripts", "node_modules"]) {
    rmSync(join(WORKSPACE, name), { recursive: true, force: true });
  }
  const mutants: Mutant[] = [];
  for (const path of sourcesIn("contracts")) {
    const source = readFileSync(join(ROOT, path), "utf8");
    const found = findChecks(path, source).map((check, index) => ({ ...check, id: mutants.length + index + 1 }));
    write(path, withSwitches(source, found));
    mutants.push(...found);
  }
  const tests = sourcesIn("test").filter((path) => !path.startsWith("test/invariant/"));
  for (const path of [...tests, ...sourcesIn("script"), "foundry.toml", "remappings.txt"]) {
    cpSync(join(ROOT, path), join(WORKSPACE, path));
  }
  cpSync(join(__dirname, "MutantSwitch.sol"), join(WORKSPACE, "contracts/MutantSwitch.sol"));
  for (const name of ["scripts", "node_modules"]) symlinkSync(join(ROOT, name), join(WORKSPACE, name), "junction");
  return mutants;
}

/** An operand consults its switch only when it would refuse, so it keeps its side effects and its gas otherwise. */
export function withSwitches(source: string, mutants: readonly Mutant[]): string {
  if (mutants.length === 0) return source;
  const insertions = mutants.flatMap(({ id, removal, start, end }) => {
    const isOn = `MutantSwitch.isOn(${id})`;
    const [before, after] = {
      call: [`{ if (${isOn}) { `, ` MutantSwitch.isOn(-${id}); } }`],
      false: ["((", `) && ${isOn})`],
      true: ["((", `) || !${isOn})`],
    }[removal];
    return [
      { at: start, text: before },
      { at: end, text: after },
    ];
  });
  let result = source;
  for (const { at, text } of insertions.sort((a, b) => b.at - a.at)) {
    result = result.slice(0, at) + text + result.slice(at);
  }
  return `${result}\nimport {MutantSwitch} from "contracts/MutantSwitch.sol";\n`;
}

function sourcesIn(folder: string): string[] {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return names.flatMap((name) => (name.endsWith(".sol") ? [`${folder}/${name.replaceAll("\\", "/")}`] : [])).sort();
}

function write(path: string, text: string): void {
  mkdirSync(dirname(join(WORKSPACE, path)), { recursive: true });
  writeFileSync(join(WORKSPACE, path), text);
}
