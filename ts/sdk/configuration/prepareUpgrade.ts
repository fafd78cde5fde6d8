import { type Address, type Client, encodeFunctionData, type Hex, hexToBigInt, isAddressEqual } from "viem";
import { call, getCode, getStorageAt } from "viem/actions";
import { mortiseAccountAbi as abi } from "../../bindings/abis.js";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { implementationSlot } from "../account/predictAccount.js";
import { delegationPrefix } from "../eip7702/getDelegate.js";
import { assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { isContractRefusal } from "../errors/causes.js";
import { type AccountConfiguration, readConfiguration } from "./getAccountConfiguration.js";
import { overrideImplementation } from "./getStoredConfiguration.js";
import { encodeTransferOwnership } from "./roots.js";

export type PrepareUpgradeParameters = {
  /** A deployed ERC-1967 proxy whose implementation has `upgradeToAndCall`. */
  address: Address;
  /** The built-in owner after the upgrade. */
  owner: Address;
  entryPointVersion?: MortiseEntryPointVersion | undefined;
};

export type PreparedUpgrade = {
  /** For the account to make to itself, through its present implementation. */
  call: { to: Address; data: Hex };
  /** What the proxy stored when it last ran Mortise. All of it but the owner applies again after the upgrade. */
  leftover: AccountConfiguration | undefined;
};

/**
 * Builds the one call that moves another account's proxy to Mortise and names its owner. The two must not be split,
 * since anyone could name the owner in between. The node must support state overrides.
 *
 * @example
 * const { call } = await prepareUpgrade(client, { address: simpleAccount.address, owner: owner.address });
 * await bundlerClient.sendUserOperation({ account: simpleAccount, calls: [call] });
 */
export async function prepareUpgrade(
  client: Client,
  { address, owner, entryPointVersion }: PrepareUpgradeParameters,
): Promise<PreparedUpgrade> {
  assertNonZeroAddress("address", address);
  assertNonZeroAddress("owner", owner);
  if (isAddressEqual(owner, address)) throw new InvalidArgumentError("owner", "must not be the account itself.");
  const { implementation } = getContracts(entryPointVersion);
  await Promise.all([
    assertDeployed(client, "Mortise's account implementation", implementation),
    assertProxy(client, address),
  ]);

  const asMortise = overrideImplementation(address, implementation);
  const stored = await readConfiguration(client, address, asMortise);
  // An initialised account always has a root, and refuses `initialize`.
  const leftover = stored.owner || stored.validations.length > 0 ? stored : undefined;
  const data = encodeFunctionData({
    abi,
    functionName: "upgradeToAndCall",
    args: [implementation, encodeOwnerSetup(owner, leftover)],
  });

  await call(client, { account: address, to: address, data }).catch((error: Error) => {
    if (!isContractRefusal(error)) throw error;
    throw new InvalidArgumentError("address", "refuses `upgradeToAndCall` to Mortise as a call to itself.", error);
  });
  return { call: { to: address, data }, leftover };
}

function encodeOwnerSetup(owner: Address, leftover: AccountConfiguration | undefined): Hex {
  if (!leftover) return encodeFunctionData({ abi, functionName: "initialize", args: [owner, []] });
  return encodeTransferOwnership(owner);
}

async function assertProxy(client: Client, address: Address): Promise<void> {
  const [code, implementation = "0x0"] = await Promise.all([
    getCode(client, { address }),
    getStorageAt(client, { address, slot: implementationSlot }),
  ]);
  if (code?.startsWith(delegationPrefix)) {
    throw new InvalidArgumentError("address", "is a delegated EOA, which moves by a new authorization: use `eip7702`.");
  }
  if (!code || hexToBigInt(implementation) === 0n) {
    throw new InvalidArgumentError("address", "is not a deployed ERC-1967 proxy.");
  }
}
