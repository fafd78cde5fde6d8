import { deployments } from "../../bindings/deployments.js";
import { deployMissing } from "./deployMissing.js";
import type { DeployerClient } from "./deployment.js";
import { entryPoints } from "./entryPoints.js";

/** Brings a chain up to date: both EntryPoints, then our contracts. */
export async function deployAll(client: DeployerClient, report: (line: string) => void): Promise<void> {
  const all = [...entryPoints, ...deployments];
  const deployed = await deployMissing(client, all, report);
  report(`${all.length} contracts in place, ${deployed} of them new`);
}
