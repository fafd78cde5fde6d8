import type { Account, Address, Chain, Client, Hex, Transport } from "viem";
import { getCode } from "viem/actions";

/** A contract that lands at `address` when `salt ‖ initCode` is sent to the CREATE2 deployer. */
export interface Deployment {
  name: string;
  address: Address;
  salt: Hex;
  initCode: Hex;
}

export type DeployerClient = Client<Transport, Chain | undefined, Account>;

export async function hasCode(client: DeployerClient, address: Address): Promise<boolean> {
  return (await getCode(client, { address })) !== undefined;
}
