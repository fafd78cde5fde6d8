import { readFileSync } from "node:fs";
import "@nomicfoundation/hardhat-ethers";
import { TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD } from "hardhat/builtin-tasks/task-names";
import { subtask } from "hardhat/config";
import { version } from "solc/package.json";

subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, async () => ({
  compilerPath: require.resolve("solc/soljson.js"),
  isSolcJs: true,
  version,
  longVersion: version,
}));

export default {
  networks: { mortise: { url: JSON.parse(readFileSync(".mortise/stack.json", "utf8")).rpcUrl } },
  solidity: { version, settings: { evmVersion: "cancun", optimizer: { enabled: true } } },
};
