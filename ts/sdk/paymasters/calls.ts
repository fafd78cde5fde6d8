import { type Address, type Client, encodeFunctionData, type Hex, isAddressEqual, zeroHash } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { readContract } from "viem/actions";
import { tokenPaymasterAbi as abi, paymasterFactoryAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { assertAmount, assertBytes, assertCount, assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { getPaymasterEntryPoint } from "./state.js";

/** In the order of `PaymasterFactory.Kind`. */
const kinds = ["verifying", "token"] as const;

export type PaymasterKind = (typeof kinds)[number];

type OfPaymaster = { paymaster: Address };
type Payout = OfPaymaster & { to: Address };

/** The address of an operator's paymaster, and the call that deploys it. Anyone may send the call. */
export async function preparePaymaster(
  client: Client,
  parameters: {
    kind: PaymasterKind;
    owner: Address;
    signer: Address;
    entryPointVersion?: MortiseEntryPointVersion | undefined;
    salt?: Hex | undefined;
  },
): Promise<{ paymaster: Address; call: ContractCall }> {
  const { kind, owner, signer, entryPointVersion, salt = zeroHash } = parameters;
  if (!kinds.includes(kind)) throw new InvalidArgumentError("kind", `must be "verifying" or "token", but is ${kind}.`);
  assertNonZeroAddress("owner", owner);
  assertNonZeroAddress("signer", signer);
  if (isAddressEqual(owner, signer)) throw new InvalidArgumentError("signer", "must not be the owner.");
  assertBytes("salt", salt, 32);
  const { entryPoint } = getContracts(entryPointVersion);
  const address = addresses.paymasterFactory;
  await assertDeployed(client, "The paymaster factory", address);

  const args = [kinds.indexOf(kind), entryPoint.address, owner, signer, salt] as const;
  const request = { abi: paymasterFactoryAbi, args };
  return {
    paymaster: await readContract(client, { ...request, address, functionName: "getPaymasterAddress" }),
    call: { to: address, data: encodeFunctionData({ ...request, functionName: "createPaymaster" }) },
  };
}

/** For anyone. It asks the paymaster for its EntryPoint, because a deposit at the other one could never be withdrawn. */
export async function preparePaymasterDeposit(
  client: Client,
  { paymaster, amount }: OfPaymaster & { amount: bigint },
): Promise<ContractCall> {
  assertAmount("amount", amount, 256);
  const to = await getPaymasterEntryPoint(client, paymaster);
  const data = encodeFunctionData({ abi: entryPoint07Abi, functionName: "depositTo", args: [paymaster] });
  return { to, data, value: amount };
}

/** `unstakeDelay` is in seconds and can only grow. It defaults to a day, the least that ERC-7562 accepts. */
export function toStakePaymasterCall(
  parameters: OfPaymaster & { amount: bigint; unstakeDelay?: number | undefined },
): ContractCall {
  const { paymaster, amount, unstakeDelay = 86_400 } = parameters;
  assertAmount("amount", amount, 112);
  assertCount("unstakeDelay", unstakeDelay, 32);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "addStake", args: [unstakeDelay] }), amount);
}

export function toUnlockPaymasterStakeCall({ paymaster }: OfPaymaster): ContractCall {
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "unlockStake" }));
}

export function toWithdrawPaymasterStakeCall({ paymaster, to }: Payout): ContractCall {
  assertNonZeroAddress("to", to);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "withdrawStake", args: [to] }));
}

export function toWithdrawPaymasterDepositCall({ paymaster, to, amount }: Payout & { amount: bigint }): ContractCall {
  assertNonZeroAddress("to", to);
  assertAmount("amount", amount, 256);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "withdrawDeposit", args: [to, amount] }));
}

export function toWithdrawPaymasterEarningsCall(parameters: Payout & { token: Address; amount: bigint }): ContractCall {
  const { paymaster, token, to, amount } = parameters;
  assertNonZeroAddress("token", token);
  assertNonZeroAddress("to", to);
  assertAmount("amount", amount, 256);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "withdrawEarnings", args: [token, to, amount] }));
}

export function toSetPaymasterSignerCall(
  parameters: OfPaymaster & { signer: Address; allowed: boolean },
): ContractCall {
  const { paymaster, signer, allowed } = parameters;
  assertNonZeroAddress("signer", signer);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "setSigner", args: [signer, allowed] }));
}

/** For an account whose refund could not be sent. */
export function toClaimPaymasterRefundCall({ paymaster, token, to }: Payout & { token: Address }): ContractCall {
  assertNonZeroAddress("token", token);
  assertNonZeroAddress("to", to);
  return toCall(paymaster, encodeFunctionData({ abi, functionName: "claimRefund", args: [token, to] }));
}

function toCall(paymaster: Address, data: Hex, value = 0n): ContractCall {
  assertNonZeroAddress("paymaster", paymaster);
  return { to: paymaster, data, value };
}
