import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import solc from "solc";
import type { Abi, Hex } from "viem";

export type Artifact = { abi: Abi; bytecode: Hex };

/** Reads a Hardhat artifact that an npm package publishes. */
export function publishedArtifact(path: string): Artifact {
  return JSON.parse(readFileSync(createRequire(import.meta.url).resolve(path), "utf8"));
}

type CompilerOutput = {
  errors?: { formattedMessage: string }[];
  contracts?: Record<string, Record<string, { abi: Abi; evm: { bytecode: { object: string } } }>>;
};

/** Compiles an import-free contract from `contracts/` in memory, so that parallel test files share no build folder. */
export function compileFixture(name: string): Artifact {
  const input = {
    language: "Solidity",
    sources: { [name]: { content: readFileSync(join(import.meta.dirname, "contracts", `${name}.sol`), "utf8") } },
    settings: {
      optimizer: { enabled: true },
      metadata: { appendCBOR: false },
      outputSelection: { "*": { "*": ["abi", "evm.bytecode.object"] } },
    },
  };
  const output: CompilerOutput = JSON.parse(solc.compile(JSON.stringify(input)));
  const contract = output.contracts?.[name]?.[name];
  if (!contract) {
    throw new Error(`${name} did not compile:\n${output.errors?.map((error) => error.formattedMessage).join("")}`);
  }
  return { abi: contract.abi, bytecode: `0x${contract.evm.bytecode.object}` };
}
