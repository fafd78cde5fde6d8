// Runs the server's benchmarks one after another, or those that the arguments name. A missed target stops none of them.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const names = ["proxy", "wallet", "policies", "keeper"];
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !names.includes(name));
if (unknown) throw new Error(`There is no benchmark "${unknown}". The benchmarks are: ${names.join(", ")}.`);

for (const name of asked.length > 0 ? asked : names) {
  console.log(`\n## ${name}`);
  const file = fileURLToPath(new URL(`./${name}.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, [...process.execArgv, file], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
