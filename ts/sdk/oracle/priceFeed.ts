import { type Client, encodeFunctionData, isAddressEqual } from "viem";
import { readContract } from "viem/actions";
import { priceFeedAbi as abi } from "../../bindings/abis.js";
import type { ContractCall } from "../account/calls.js";
import { assertDeployed, assertUint, assertWholeNumber } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertDataSource, type DataSource, type FeedOption, getFeed } from "./contracts.js";
import { toOracleError } from "./errors.js";
import { assertSignedData, type SignedOracleData } from "./signatures.js";

export type PriceSource = DataSource & {
  /** How old the price may be, in seconds from the time that the provider signed. */
  maxAge: number;
};

export type ToUpdatePriceCallParameters = FeedOption & {
  /** A price signed with the feed as its requester. */
  data: SignedOracleData;
  /** The most to pay the provider: see `getOracleFee`. The feed sends back what it does not spend. Defaults to 0. */
  maxFee?: bigint | undefined;
};

/** Anyone may send it. It also succeeds, at no fee, if the feed already has a price as new. */
export function toUpdatePriceCall(parameters: ToUpdatePriceCallParameters): Required<ContractCall> {
  const { data, maxFee = 0n } = parameters;
  const to = getFeed(parameters);
  assertSignedData(data);
  assertUint("maxFee", maxFee, 256);
  if (!isAddressEqual(data.requester, to)) {
    throw new InvalidArgumentError("data.requester", `must be the feed, ${to}, but is ${data.requester}.`);
  }
  return { to, value: maxFee, data: encodeFunctionData({ abi, functionName: "updatePrice", args: [data] }) };
}

/** The price with 18 decimals. Throws an `OracleError` if it is missing or stale, or if its provider is burned. */
export async function getFeedPrice(client: Client, parameters: PriceSource & FeedOption): Promise<bigint> {
  assertPriceSource(parameters);
  const { provider, dataKey, maxAge } = parameters;
  const feed = await findFeed(client, parameters);
  try {
    return await readContract(client, { ...feed, functionName: "getPrice", args: [{ provider, dataKey, maxAge }] });
  } catch (error) {
    throw toOracleError(error) ?? error;
  }
}

/** The time of the feed's price, in Unix milliseconds. Nothing comes back if it has none. */
export async function getFeedTimestamp(
  client: Client,
  parameters: DataSource & FeedOption,
): Promise<number | undefined> {
  assertDataSource(parameters);
  const args = [parameters.provider, parameters.dataKey] as const;
  const feed = await findFeed(client, parameters);
  return Number(await readContract(client, { ...feed, functionName: "priceTimestamp", args })) || undefined;
}

export function assertPriceSource(source: PriceSource): void {
  assertDataSource(source);
  assertWholeNumber("maxAge", source.maxAge, 32);
}

async function findFeed(client: Client, option: FeedOption) {
  const address = getFeed(option);
  await assertDeployed(client, "PriceFeed", address);
  return { abi, address };
}
