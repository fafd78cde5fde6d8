import { type Address, type Client, type Hex, zeroAddress } from "viem";
import { readContract } from "viem/actions";
import { subscriptionOracleAbi as abi } from "../../../bindings/abis.js";
import { assertAddress, assertDeployed, assertUint } from "../../errors/assertions.js";

export type OracleSubscriptionTerms = {
  /** For one period, in wei. */
  price: bigint;
  /** In seconds. */
  period: number;
  /** The price requests that one period adds. */
  quota: bigint;
};

export type SubscriptionOracleState = {
  owner: Address;
  /** The key that signs prices. */
  publicKey: Hex;
  terms: OracleSubscriptionTerms;
  /** Token ids run from 1 to this. */
  subscriptionCount: bigint;
};

export type OracleSubscription = {
  holder: Address;
  /** The first Unix second at which requests are refused. */
  expiresAt: number;
  /** All requests ever bought for the token, used or not. */
  quota: bigint;
  /** The key that signs requests, if one is enrolled. */
  publicKey: Hex | undefined;
};

export async function getSubscriptionOracle(
  client: Client,
  { oracle }: { oracle: Address },
): Promise<SubscriptionOracleState> {
  const contract = await toContract(client, oracle);
  const [owner, publicKey, [price, period, quota], subscriptionCount] = await Promise.all([
    readContract(client, { ...contract, functionName: "owner" }),
    readContract(client, { ...contract, functionName: "providerKey" }),
    readContract(client, { ...contract, functionName: "terms" }),
    readContract(client, { ...contract, functionName: "subscriptionCount" }),
  ]);
  return { owner, publicKey, terms: { price, period, quota }, subscriptionCount };
}

/** Nothing comes back for a token that does not exist. */
export async function getOracleSubscription(
  client: Client,
  { oracle, tokenId }: { oracle: Address; tokenId: bigint },
): Promise<OracleSubscription | undefined> {
  assertUint("tokenId", tokenId, 256);
  const [holder, expiresAt, quota, publicKey] = await readContract(client, {
    ...(await toContract(client, oracle)),
    functionName: "getSubscription",
    args: [tokenId],
  });
  if (holder === zeroAddress) return undefined;
  return { holder, expiresAt, quota, publicKey: publicKey === "0x" ? undefined : publicKey };
}

export async function isPriceNonceUsed(
  client: Client,
  { oracle, consumer, nonce }: { oracle: Address; consumer: Address; nonce: bigint },
): Promise<boolean> {
  assertAddress("consumer", consumer);
  assertUint("nonce", nonce, 64);
  const contract = await toContract(client, oracle);
  return readContract(client, { ...contract, functionName: "isNonceUsed", args: [consumer, nonce] });
}

async function toContract(client: Client, oracle: Address) {
  assertAddress("oracle", oracle);
  await assertDeployed(client, "The subscription oracle", oracle);
  return { address: oracle, abi };
}
