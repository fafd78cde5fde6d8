import { getCreate2Address, type Hex, zeroHash } from "viem";
import { create2Deployer } from "../../deploy/create2Deployer.js";
import type { Deployment } from "../../deploy/deployment.js";

/** The address follows from the code, so a restart finds the contract with no record of it. */
export function planDeployment(name: string, initCode: Hex): Deployment {
  const address = getCreate2Address({ from: create2Deployer, salt: zeroHash, bytecode: initCode });
  return { name, address, salt: zeroHash, initCode };
}
