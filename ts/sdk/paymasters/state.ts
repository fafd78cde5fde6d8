import { type Address, type Client, type Hash, isAddressEqual, type Log, parseEventLogs } from "viem";
import { entryPoint07Abi } from "viem/account-abstraction";
import { getCode, readContract } from "viem/actions";
import { tokenPaymasterAbi as abi } from "../../bindings/abis.js";
import { assertAddress, assertNonZeroAddress } from "../errors/assertions.js";
import { NotDeployedError } from "../errors/base.js";

type OfPaymaster = { paymaster: Address };

export type PaymasterState = {
  entryPoint: Address;
  owner: Address;
  deposit: bigint;
  stake: bigint;
  /** False once the stake is unlocked. */
  staked: boolean;
  unstakeDelay: number;
};

export async function getPaymaster(client: Client, { paymaster }: OfPaymaster): Promise<PaymasterState> {
  const entryPoint = await getPaymasterEntryPoint(client, paymaster);
  const [owner, { deposit, stake, staked, unstakeDelaySec }] = await Promise.all([
    readContract(client, { address: paymaster, abi, functionName: "owner" }),
    readContract(client, {
      address: entryPoint,
      abi: entryPoint07Abi,
      functionName: "getDepositInfo",
      args: [paymaster],
    }),
  ]);
  return { entryPoint, owner, deposit, stake, staked, unstakeDelay: unstakeDelaySec };
}

export async function isPaymasterSigner(client: Client, { paymaster, signer }: OfPaymaster & { signer: Address }) {
  assertAddress("signer", signer);
  await assertPaymaster(client, paymaster);
  return readContract(client, { address: paymaster, abi, functionName: "isSigner", args: [signer] });
}

/** What the token paymaster's owner may withdraw. */
export async function getPaymasterEarnings(client: Client, { paymaster, token }: OfPaymaster & { token: Address }) {
  assertAddress("token", token);
  await assertPaymaster(client, paymaster);
  return readContract(client, { address: paymaster, abi, functionName: "earnings", args: [token] });
}

/** What `account` may claim from the token paymaster. */
export async function getPaymasterRefund(
  client: Client,
  { paymaster, token, account }: OfPaymaster & { token: Address; account: Address },
) {
  assertAddress("token", token);
  assertAddress("account", account);
  await assertPaymaster(client, paymaster);
  return readContract(client, { address: paymaster, abi, functionName: "refundOwed", args: [token, account] });
}

/** What an operation paid in the end, from its receipt's logs. Nothing comes back if the paymaster did not settle it. */
export function getTokenCharge(parameters: OfPaymaster & { userOpHash: Hash; logs: readonly Log[] }) {
  const { paymaster, userOpHash, logs } = parameters;
  const events = parseEventLogs({ abi, logs: [...logs], eventName: "GasPaidInTokens", args: { userOpHash } });
  return events.find(({ address }) => isAddressEqual(address, paymaster))?.args.charge;
}

export async function getPaymasterEntryPoint(client: Client, paymaster: Address): Promise<Address> {
  await assertPaymaster(client, paymaster);
  return readContract(client, { address: paymaster, abi, functionName: "entryPoint" });
}

async function assertPaymaster(client: Client, address: Address): Promise<void> {
  assertNonZeroAddress("paymaster", address);
  if (await getCode(client, { address })) return;
  throw new NotDeployedError({ contract: "The paymaster", address, nextStep: "Send `preparePaymaster`'s call first." });
}
