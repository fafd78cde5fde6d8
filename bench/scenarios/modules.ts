import { type Address, keccak256, slice } from "viem";
import { type AnvilClient, addressFor, deploy } from "../../test/peers/client.js";
import { sendOperation } from "../../test/peers/operations.js";
import { encodeInstallModule, type Module } from "../../ts/sdk/index.js";
import { builtArtifact } from "../artifacts.js";
import { deployedAccount } from "./accounts.js";
import type { Scenario } from "./scenario.js";
import { nativeTransfer } from "./transfers.js";

/** Enough for a hundred installs, and within one transaction's limit. */
const INSTALL_GAS = { callGasLimit: 11_000_000n };

/** The owner's native transfer. One operation installs all modules, so the measured one is the same for any count. */
export function ownerWithModules(moduleCount: number): Scenario {
  return {
    id: `modules${moduleCount}`,
    title: `Native transfer, with modules: ${moduleCount}`,
    async prepare(setting) {
      const { client } = setting;
      const senders = await deployedAccount(setting);
      const to = senders.account.address;
      const modules = await placeModules(client, moduleCount);
      const installs = modules.map((module) => ({ to, data: encodeInstallModule(module) }));
      await sendOperation(client, senders.account, installs, INSTALL_GAS);
      return { ...senders, ...(await nativeTransfer(client, to)) };
    },
  };
}

async function placeModules(client: AnvilClient, count: number): Promise<Module[]> {
  const bytecode = await client.getCode({ address: await deploy(client, builtArtifact("IdleModule")) });
  if (!bytecode) throw new Error("IdleModule is not deployed.");
  const addresses = Array.from({ length: count }, (_, index) => addressFor(`module ${index}`));
  for (const address of addresses) await client.setCode({ address, bytecode });
  return addresses.map(toModule);
}

/** Validators, executors and fallback handlers in turn. A hook is left out: it is there to run in the owner's calls. */
function toModule(address: Address, index: number): Module {
  if (index % 3 === 0) return { type: "validator", address };
  if (index % 3 === 1) return { type: "executor", address };
  return { type: "fallback", address, selector: slice(keccak256(address), 0, 4) };
}
