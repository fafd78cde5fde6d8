import {
  type Address,
  type BaseError,
  type Client,
  ContractFunctionRevertedError,
  ContractFunctionZeroDataError,
  encodeFunctionData,
  getAddress,
  type Hex,
  isAddressEqual,
  zeroAddress,
} from "viem";
import { getCode, readContract } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi, mortiseAccountFactoryAbi, stakedFactoryAbi } from "../../bindings/abis.js";
import { assertBytes, assertDeployed, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError, NotDeployedError } from "../errors/base.js";
import type { Contracts } from "./contracts.js";
import type { FactoryArgs, Origin } from "./origin.js";

type Parameters = {
  contracts: Contracts;
  address?: Address | undefined;
  owner?: Address | undefined;
  salt?: bigint | undefined;
  setupCalls?: readonly Hex[] | undefined;
  stakedFactory?: boolean | undefined;
};

/** An account that exists at `address`, or that the factory will create. */
export async function getProxyOrigin(client: Client, parameters: Parameters): Promise<Origin> {
  const { address, owner, salt = 0n, setupCalls = [], stakedFactory } = parameters;
  if (address !== undefined) assertNonZeroAddress("address", address);
  assertUint("salt", salt, 256);
  for (const [index, call] of setupCalls.entries()) assertBytes(`setupCalls[${index}]`, call);
  if (stakedFactory && setupCalls.length === 0) throw new InvalidArgumentError("stakedFactory", "needs `setupCalls`.");
  const canPredict = owner !== undefined || setupCalls.length > 0;

  const hasCode = async (address: Address) => Boolean(await getAction(client, getCode, "getCode")({ address }));
  const originAt = (address: Address, factoryArgs: FactoryArgs): Origin => ({
    address: getAddress(address),
    isDeployed: () => hasCode(address),
    factoryArgs,
  });

  if (address && (await hasCode(address))) {
    await assertUsesEntryPoint(client, address, parameters.contracts);
    return originAt(address, {});
  }

  const predicted = canPredict ? await predict(client, parameters) : undefined;
  if (predicted && (!address || isAddressEqual(address, predicted.address))) {
    return originAt(predicted.address, predicted.factoryArgs);
  }
  if (!address) throw new InvalidArgumentError("owner", "is required unless `address` or `setupCalls` is given.");
  throw new NotDeployedError({
    contract: "An account",
    address,
    nextStep: "To create it, pass the `owner`, `salt`, `setupCalls` and `entryPointVersion` that give this address.",
  });
}

async function predict(
  client: Client,
  { contracts, owner = zeroAddress, salt = 0n, setupCalls = [], stakedFactory }: Parameters,
): Promise<{ address: Address; factoryArgs: FactoryArgs }> {
  await assertDeployed(client, "Mortise's account factory", contracts.factory);
  const factory = { address: contracts.factory, abi: mortiseAccountFactoryAbi };

  if (setupCalls.length === 0) {
    const args = [owner, salt] as const;
    return {
      address: await readContract(client, { ...factory, functionName: "getAddress", args }),
      factoryArgs: {
        factory: factory.address,
        factoryData: encodeFunctionData({ abi: factory.abi, functionName: "createAccount", args }),
      },
    };
  }

  const creator = stakedFactory ? { address: contracts.stakedFactory, abi: stakedFactoryAbi } : factory;
  if (stakedFactory) await assertDeployed(client, "Mortise's staked factory", creator.address);
  const args = [owner, setupCalls, salt] as const;
  return {
    address: await readContract(client, { ...factory, functionName: "getAddressWithSetup", args }),
    factoryArgs: {
      factory: creator.address,
      factoryData: encodeFunctionData({ abi: creator.abi, functionName: "createAccountWithSetup", args }),
    },
  };
}

async function assertUsesEntryPoint(client: Client, address: Address, { entryPoint }: Contracts): Promise<void> {
  const actual = await readContract(client, { address, abi: mortiseAccountAbi, functionName: "entryPoint" }).catch(
    (error: BaseError) => {
      const isRefusal = (cause: unknown) =>
        cause instanceof ContractFunctionRevertedError || cause instanceof ContractFunctionZeroDataError;
      throw error.walk(isRefusal) ? new InvalidArgumentError("address", "is not a smart account.", error) : error;
    },
  );
  if (!isAddressEqual(actual, entryPoint.address)) {
    throw new InvalidArgumentError(
      "entryPointVersion",
      `is "${entryPoint.version}", but the account at ${address} uses the EntryPoint at ${actual}.`,
    );
  }
}
