import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Abi, Hex } from "viem";
import type { Artifact } from "../test/peers/artifacts.js";

const ROOT = join(import.meta.dirname, "..");

export function buildContracts(): void {
  execFileSync(process.execPath, ["scripts/forge.cjs", "build", "bench/contracts", "--quiet"], {
    cwd: ROOT,
    stdio: "inherit",
  });
}

/** Reads what `buildContracts` made of a contract in bench/contracts. */
export function builtArtifact(contract: string, language: "sol" | "yul" = "sol"): Artifact {
  const path = join(ROOT, ".cache/forge/out", `${contract}.${language}`, `${contract}.json`);
  const { abi = [], bytecode }: { abi?: Abi; bytecode: { object: Hex } } = JSON.parse(readFileSync(path, "utf8"));
  return { abi, bytecode: bytecode.object };
}
