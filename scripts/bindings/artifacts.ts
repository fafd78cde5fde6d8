import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Abi, Hex } from "viem";

export const ARTIFACTS_DIRECTORY = join(__dirname, "../../.cache/hardhat/artifacts/contracts");

const MAX_RUNTIME_BYTES = 24_576;

export interface Artifact {
  path: string;
  contractName: string;
  sourceName: string;
  abi: Abi;
  bytecode: Hex;
  deployedBytecode: Hex;
}

/** Our interfaces and deployable contracts. Libraries and abstract parts are not for callers. */
export function readArtifacts(directory = ARTIFACTS_DIRECTORY): Artifact[] {
  return readdirSync(directory, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".json") && !file.endsWith(".dbg.json"))
    .sort()
    .map((file) => readArtifact(join(directory, file)))
    .filter(isPublic);
}

function readArtifact(path: string): Artifact {
  const artifact: Artifact = { ...JSON.parse(readFileSync(path, "utf8")), path };
  const size = (artifact.deployedBytecode.length - 2) / 2;
  if (size > MAX_RUNTIME_BYTES) {
    throw new Error(`${artifact.contractName} is ${size} bytes, over EIP-170's limit of ${MAX_RUNTIME_BYTES}.`);
  }
  return artifact;
}

function isPublic({ sourceName, abi, bytecode }: Artifact): boolean {
  if (sourceName.startsWith("contracts/interfaces/")) return true;
  return bytecode !== "0x" && abi.some(({ type }) => type === "function");
}
