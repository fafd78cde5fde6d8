import type { Address } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { readContract } from "viem/actions";
import { eip7702Marker, getPaddedFactory, type OperationToCheck } from "./operation.js";
import type { Parties } from "./types.js";

export const minimumUnstakeDelay = 86_400;

const lowerCase = (address: Address) => address.toLowerCase() as Address;

/** Names an operation's entities, and asks the EntryPoint which of them are staked. */
export async function getParties(
  { client, entryPoint, userOperation }: OperationToCheck,
  minimumStake: bigint,
): Promise<Parties> {
  async function hasStake(address: Address | undefined): Promise<boolean> {
    if (!address) return false;
    const { staked, stake, unstakeDelaySec } = await readContract(client, {
      address: entryPoint,
      abi: entryPoint07Abi,
      functionName: "getDepositInfo",
      args: [address],
    });
    return staked && stake >= minimumStake && unstakeDelaySec >= minimumUnstakeDelay;
  }

  const namedFactory = getPaddedFactory(userOperation);
  const addresses = {
    account: lowerCase(userOperation.sender),
    factory: namedFactory && namedFactory !== eip7702Marker ? lowerCase(namedFactory) : undefined,
    paymaster: userOperation.paymaster && lowerCase(userOperation.paymaster),
  };
  const [account, factory, paymaster] = await Promise.all([
    hasStake(addresses.account),
    hasStake(addresses.factory),
    hasStake(addresses.paymaster),
  ]);
  return { entryPoint: lowerCase(entryPoint), addresses, isStaked: { account, factory, paymaster } };
}
