import { concat } from "viem";
import { CliError } from "../CliError.js";
import { assertCancun } from "./assertCancun.js";
import { create2Deployer, deployCreate2Deployer } from "./create2Deployer.js";
import { type DeployerClient, type Deployment, hasCode } from "./deployment.js";
import { sendAndConfirm } from "./sendAndConfirm.js";

/** Deploys, in order, those of `deployments` that the chain lacks, and returns how many those were. */
export async function deployMissing(
  client: DeployerClient,
  deployments: readonly Deployment[],
  report: (line: string) => void = () => {},
): Promise<number> {
  const missing: Deployment[] = [];
  for (const deployment of deployments) {
    // Copying reads the bytecode now, so that a missing package fails before anything is sent.
    if (!(await hasCode(client, deployment.address))) missing.push({ ...deployment });
  }
  if (missing.length === 0) return 0;

  await assertCancun(client);
  if (!(await hasCode(client, create2Deployer))) {
    report(`Deploying the CREATE2 deployer at ${create2Deployer}`);
    await deployCreate2Deployer(client);
  }
  for (const { name, address, salt, initCode } of missing) {
    report(`Deploying ${name} at ${address}`);
    const call = { to: create2Deployer, data: concat([salt, initCode]) };
    const { transactionHash } = await sendAndConfirm(client, `deploy ${name}`, call);
    // The code decides, not the receipt's status: someone else may have deployed the same contract first.
    if (!(await hasCode(client, address))) {
      throw new CliError(`Transaction ${transactionHash} did not deploy ${name} at ${address}.`);
    }
  }
  return missing.length;
}
