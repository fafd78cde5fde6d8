import { type Address, type Client, type StateOverride, zeroAddress } from "viem";
import { getCode, readContract } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import type { FactoryArgs } from "../account/origin.js";
import { assertAddress } from "../errors/assertions.js";
import { InvalidArgumentError, NotDeployedError } from "../errors/base.js";
import { isContractRefusal } from "../errors/causes.js";
import { unpackModuleEntity } from "./moduleEntity.js";

export type AccountConfiguration = Awaited<ReturnType<typeof readConfiguration>>;

/**
 * Lists every key and module of an account. Each entry fits the encoder that changes it. For an account that is not
 * deployed, pass what its `getFactoryArgs` returns, to read what it will start with.
 */
export async function getAccountConfiguration(
  client: Client,
  { address, factory, factoryData }: { address: Address } & FactoryArgs,
): Promise<AccountConfiguration> {
  assertAddress("address", address);
  if (await getAction(client, getCode, "getCode")({ address })) return readConfiguration(client, address);
  if (factory && factoryData) return readConfiguration(client, address, undefined, { factory, factoryData });
  throw new NotDeployedError({ contract: "An account", address, nextStep: "Its first operation deploys it." });
}

export async function readConfiguration(
  client: Client,
  address: Address,
  stateOverride?: StateOverride,
  factoryArgs?: FactoryArgs,
) {
  const { owner, validations, executors, routes, hooks, registry } = await readContract(client, {
    address,
    abi: mortiseAccountAbi,
    functionName: "getConfiguration",
    stateOverride,
    ...factoryArgs,
  }).catch((error: Error) => {
    throw isContractRefusal(error) ? new InvalidArgumentError("address", "does not run Mortise's code.", error) : error;
  });
  return {
    /** Missing where the owner is disabled or was never set. */
    owner: owner === zeroAddress ? undefined : owner,
    validations: validations.map(({ validation, ...flags }) => ({ ...unpackModuleEntity(validation), ...flags })),
    executors: executors.map(({ executor, ...flags }) => ({ address: executor, ...flags })),
    routes: routes.map(({ module, ...route }) => ({ address: module, ...route })),
    hooks: hooks.map(({ hook, ...state }) => ({ ...unpackModuleEntity(hook), ...state })),
    /** The ERC-7484 registry that vets modules, if one is set. */
    registry: registry === zeroAddress ? undefined : registry,
  };
}
