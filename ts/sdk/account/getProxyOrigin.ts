import {
  type Address,
  type Client,
  decodeFunctionResult,
  encodeFunctionData,
  getAddress,
  type Hex,
  isAddressEqual,
  parseAbi,
  zeroAddress,
} from "viem";
import { call, getCode, readContract } from "viem/actions";
import { getAction } from "viem/utils";
import { mortiseAccountAbi, mortiseAccountFactoryAbi } from "../../bindings/abis.js";
import { assertBytes, assertDeployed, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError, NotDeployedError } from "../errors/base.js";
import { findRevertData, isContractRefusal } from "../errors/causes.js";
import { parseErrors, toRevertReason } from "../errors/revertReason.js";
import type { Contracts } from "./contracts.js";
import type { FactoryArgs, Origin } from "./origin.js";

type ProxyParameters = {
  contracts: Contracts;
  address?: Address | undefined;
  owner?: Address | undefined;
  salt?: bigint | undefined;
  setupCalls?: readonly Hex[] | undefined;
  stakedFactory?: Address | undefined;
};

/** An account that exists at `address`, or that the factory will create. */
export async function getProxyOrigin(client: Client, parameters: ProxyParameters): Promise<Origin> {
  const { address, owner, salt = 0n, setupCalls = [], stakedFactory } = parameters;
  if (address !== undefined) assertNonZeroAddress("address", address);
  assertUint("salt", salt, 256);
  if (!Array.isArray(setupCalls)) throw new InvalidArgumentError("setupCalls", "must be an array of calldata.");
  for (const [index, setupCall] of setupCalls.entries()) assertBytes(`setupCalls[${index}]`, setupCall);
  if (stakedFactory !== undefined) assertNonZeroAddress("stakedFactory", stakedFactory);
  const canPredict = owner !== undefined || setupCalls.length > 0;

  const hasCode = async (address: Address) => Boolean(await getAction(client, getCode, "getCode")({ address }));
  const originAt = (address: Address, factoryArgs: FactoryArgs): Origin => ({
    address: getAddress(address),
    isDeployed: () => hasCode(address),
    factoryArgs,
  });

  if (address && (await hasCode(address))) {
    await assertIsMortise(client, address, parameters.contracts);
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

/** Simulates the creation, so that nobody funds an address whose account could never be created. */
async function predict(
  client: Client,
  { contracts, owner = zeroAddress, salt = 0n, setupCalls = [], stakedFactory }: ProxyParameters,
): Promise<{ address: Address; factoryArgs: FactoryArgs }> {
  await assertDeployed(client, "Mortise's account factory", contracts.factory);
  if (stakedFactory) await assertFronts(client, stakedFactory, contracts);

  const abi = mortiseAccountFactoryAbi;
  const hasSetup = setupCalls.length > 0;
  const factoryData = hasSetup
    ? encodeFunctionData({ abi, functionName: "createAccountWithSetup", args: [owner, setupCalls, salt] })
    : encodeFunctionData({ abi, functionName: "createAccount", args: [owner, salt] });
  const { data = "0x" } = await call(client, { to: contracts.factory, data: factoryData, batch: false }).catch(
    async (error: Error) => {
      if (!isContractRefusal(error)) throw error;
      const revertData = findRevertData(error);
      const reason = (revertData && (await describeRevert(revertData))) ?? "no reason given";
      throw new InvalidArgumentError(
        hasSetup ? "setupCalls" : "owner",
        `would make the creation revert: ${reason}.`,
        error,
      );
    },
  );
  return {
    address: decodeFunctionResult({ abi, functionName: "createAccount", data }),
    factoryArgs: { factory: stakedFactory ?? contracts.factory, factoryData },
  };
}

/** The names of all our errors would add a fifth to an app's share of Mortise, so they load only when one is needed. */
async function describeRevert(data: Hex): Promise<string | undefined> {
  // A page that cannot fetch them still gives the error's selector.
  const loaded = await import("../../bindings/errorSignatures.js").catch(() => undefined);
  return toRevertReason(data, parseErrors(loaded?.errorSignatures ?? []))?.message;
}

export async function assertFronts(
  client: Client,
  stakedFactory: Address,
  { factory, entryPoint }: Contracts,
): Promise<void> {
  const fronted = await readContract(client, {
    address: stakedFactory,
    abi: parseAbi(["function FACTORY() view returns (address)"]),
    functionName: "FACTORY",
  }).catch(ignoreRefusal);
  if (!fronted || !isAddressEqual(fronted, factory)) {
    throw new InvalidArgumentError(
      "stakedFactory",
      `is not a \`StakedFactory\` for EntryPoint ${entryPoint.version} on this chain.`,
    );
  }
}

async function assertIsMortise(client: Client, address: Address, { entryPoint }: Contracts): Promise<void> {
  const account = { address, abi: mortiseAccountAbi };
  const [actual, accountId] = await Promise.all([
    readContract(client, { ...account, functionName: "entryPoint" }).catch(ignoreRefusal),
    readContract(client, { ...account, functionName: "accountId" }).catch(ignoreRefusal),
  ]);
  if (!actual) throw new InvalidArgumentError("address", "is not a smart account.");
  if (!accountId?.startsWith("mortise.")) {
    throw new InvalidArgumentError("address", "is not a Mortise account. `prepareUpgrade` moves a proxy to Mortise.");
  }
  if (!isAddressEqual(actual, entryPoint.address)) {
    throw new InvalidArgumentError(
      "entryPointVersion",
      `is "${entryPoint.version}", but the account at ${address} uses the EntryPoint at ${actual}.`,
    );
  }
}

function ignoreRefusal(error: unknown): undefined {
  if (!isContractRefusal(error)) throw error;
}
