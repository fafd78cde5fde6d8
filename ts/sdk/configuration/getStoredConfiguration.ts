import { type Address, type Client, concat, padHex, type StateOverride } from "viem";
import { getCode } from "viem/actions";
import { getAction } from "viem/utils";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { implementationSlot } from "../account/predictAccount.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import { assertAddress, assertDeployed } from "../errors/assertions.js";
import { type AccountConfiguration, readConfiguration } from "./getAccountConfiguration.js";

/**
 * Lists the keys and modules that would apply if an EOA delegated to Mortise now, or a proxy upgraded to it. They
 * outlive a move to other code, so show them to the user before moving back. The node must support state overrides.
 */
export async function getStoredConfiguration(
  client: Client,
  { address, entryPointVersion }: { address: Address; entryPointVersion?: MortiseEntryPointVersion | undefined },
): Promise<AccountConfiguration> {
  assertAddress("address", address);
  const { implementation } = getContracts(entryPointVersion);
  await assertDeployed(client, "Mortise's account implementation", implementation);

  const code = await getAction(client, getCode, "getCode")({ address });
  const isEoa = !code || code.startsWith(delegationPrefix);
  const stateOverride = isEoa
    ? [{ address, code: concat([delegationPrefix, implementation]) }]
    : overrideImplementation(address, implementation);
  return readConfiguration(client, address, stateOverride);
}

export function overrideImplementation(proxy: Address, implementation: Address): StateOverride {
  return [{ address: proxy, stateDiff: [{ slot: implementationSlot, value: padHex(implementation) }] }];
}
