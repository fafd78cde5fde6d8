import { existsSync, readFileSync } from "node:fs";
import type { Abi, Hex } from "viem";

/** What forge compiled for the contract `name` in a file such as `Tokens.sol`. Tests run from the repository's root. */
export function forgeArtifact(file: string, name: string): { abi: Abi; bytecode: Hex } {
  const path = `.cache/forge/out/${file}/${name}.json`;
  if (!existsSync(path)) throw new Error(`${path} is missing. Run \`scripts/forge.cjs build\` first.`);
  const { abi, bytecode } = JSON.parse(readFileSync(path, "utf8"));
  return { abi, bytecode: bytecode.object };
}
