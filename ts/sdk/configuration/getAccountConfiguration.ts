import { type Address, type Client, type StateOverride, zeroAddress } from "viem";
import { getCode, readContract } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi } from "../../bindings/abis.js";
import { assertAddress } from "../errors/assertions.js";
import { InvalidArgumentError, NotDeployedError } from "../errors/base.js";
import { isContractRefusal } from "../errors/causes.js";
import { unpackModuleEntity } from "./moduleEntity.js";

export type AccountConfiguration = Awaited<ReturnType<typeof readConfiguration>>;

/** Lists every key and module of a deployed account. Each entry fits the encoder that changes it. */
export async function getAccountConfiguration(
  client: Client,
  { address }: { address: Address },
): Promise<AccountConfiguration> {
  assertAddress("address", address);
  if (!(await getAction(client, getCode, "getCode")({ address }))) {
    throw new NotDeployedError({ contract: "An account", address, nextStep: "Its first operation deploys it." });
  }
  return readConfiguration(client, address);
}

export async function readConfiguration(client: Client, address: Address, stateOverride?: StateOverride) {
  const { owner, validations, executors, routes, hooks, registry } = await readContract(client, {
    address,
    abi: mortiseAccountAbi,
    functionName: "getConfiguration",
    stateOverride,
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
