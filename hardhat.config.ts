import "@nomicfoundation/hardhat-toolbox";
import {
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
} from "hardhat/builtin-tasks/task-names";
import { type HardhatUserConfig, subtask } from "hardhat/config";
import type { SolcBuild } from "hardhat/types";
import { version as solcVersion } from "solc/package.json";

// The compiler comes from the lockfile instead of a download.
subtask(
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  async (): Promise<SolcBuild> => ({
    compilerPath: require.resolve("solc/soljson.js"),
    isSolcJs: true,
    version: solcVersion,
    longVersion: solcVersion,
  }),
);

interface CompilerOutput {
  errors?: { severity: string; sourceLocation?: { file: string } }[];
}

// Hundreds of deprecation notices from dependencies would bury our own warnings.
subtask(TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS, async (args: { output: CompilerOutput }, _, runSuper) => {
  const errors = args.output.errors?.filter(
    ({ severity, sourceLocation }) => severity === "error" || sourceLocation?.file.startsWith("contracts/"),
  );
  return runSuper({ ...args, output: { ...args.output, errors } });
});

const config: HardhatUserConfig = {
  solidity: {
    version: solcVersion,
    // Contract addresses depend on these settings, and foundry.toml repeats them.
    settings: {
      evmVersion: "cancun",
      optimizer: { enabled: true, runs: 2000 },
      metadata: { bytecodeHash: "none", appendCBOR: false },
    },
  },
  paths: {
    tests: "test/hardhat",
    artifacts: ".cache/hardhat/artifacts",
    cache: ".cache/hardhat/cache",
  },
  // scripts/bindings runs TypeChain itself, over our contracts only.
  typechain: { dontOverrideCompile: true },
};

export default config;
