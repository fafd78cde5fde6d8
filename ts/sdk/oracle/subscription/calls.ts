import {
  type Address,
  type Client,
  encodeFunctionData,
  type Hex,
  isAddressEqual,
  type Log,
  parseEventLogs,
  zeroAddress,
  zeroHash,
} from "viem";
import { readContract } from "viem/actions";
import { subscriptionOracleAbi as abi, subscriptionOracleFactoryAbi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import type { ContractCall } from "../../account/calls.js";
import {
  assertAmount,
  assertBytes,
  assertCount,
  assertDeployed,
  assertNonZeroAddress,
  assertUint,
} from "../../errors/assertions.js";
import { assertBlsPublicKey, expandBlsSignature } from "./bls.js";
import { parsePriceMessage, type SignedPriceMessage } from "./priceMessage.js";
import type { OracleSubscriptionTerms } from "./state.js";

type OfOracle = { oracle: Address };
type Purchase = OfOracle & {
  periods: number;
  /** What the buyer accepts. The call reverts if the provider's terms differ. */
  terms: OracleSubscriptionTerms;
};

/** The address of a provider's oracle, and the call that deploys it. Anyone may send the call. */
export async function prepareSubscriptionOracle(
  client: Client,
  parameters: { owner: Address; publicKey: Hex; terms: OracleSubscriptionTerms; salt?: Hex | undefined },
): Promise<{ oracle: Address; call: ContractCall }> {
  const { owner, publicKey, terms, salt = zeroHash } = parameters;
  assertNonZeroAddress("owner", owner);
  assertBlsPublicKey("publicKey", publicKey);
  assertTerms(terms);
  assertBytes("salt", salt, 32);
  const address = addresses.subscriptionOracleFactory;
  await assertDeployed(client, "The subscription oracle factory", address);

  const request = { abi: subscriptionOracleFactoryAbi, args: [owner, publicKey, terms, salt] } as const;
  return {
    oracle: await readContract(client, { ...request, address, functionName: "getOracleAddress" }),
    call: toCall(address, encodeFunctionData({ ...request, functionName: "createOracle" })),
  };
}

/** Mints a subscription to the sender, and enrols `publicKey` if one is given. */
export function toBuyOracleSubscriptionCall(parameters: Purchase & { publicKey?: Hex | undefined }): ContractCall {
  const { oracle, periods, terms, publicKey } = parameters;
  const cost = getCost(parameters);
  if (publicKey !== undefined) assertBlsPublicKey("publicKey", publicKey);
  const args = [periods, terms, publicKey ?? "0x"] as const;
  return toCall(oracle, encodeFunctionData({ abi, functionName: "subscribe", args }), cost);
}

/** The ids of the subscriptions that a receipt's logs show minted. */
export function getCreatedOracleSubscriptionIds({ oracle, logs }: OfOracle & { logs: readonly Log[] }): bigint[] {
  return parseEventLogs({ abi, logs: [...logs], eventName: "Transfer", args: { from: zeroAddress } })
    .filter(({ address }) => isAddressEqual(address, oracle))
    .map(({ args }) => args.id);
}

export function toRenewOracleSubscriptionCall(parameters: Purchase & { tokenId: bigint }): ContractCall {
  const { oracle, tokenId, periods, terms } = parameters;
  const cost = getCost(parameters);
  assertUint("tokenId", tokenId, 256);
  return toCall(oracle, encodeFunctionData({ abi, functionName: "renew", args: [tokenId, periods, terms] }), cost);
}

/** For the holder. A `publicKey` of `null` removes the key. */
export function toEnrolOracleSubscriptionKeyCall(
  parameters: OfOracle & { tokenId: bigint; publicKey: Hex | null },
): ContractCall {
  const { oracle, tokenId, publicKey } = parameters;
  assertUint("tokenId", tokenId, 256);
  if (publicKey !== null) assertBlsPublicKey("publicKey", publicKey);
  return toCall(oracle, encodeFunctionData({ abi, functionName: "enrolKey", args: [tokenId, publicKey ?? "0x"] }));
}

/** Spends the message's nonces for the sender. For a consumer contract, pass it `toPriceInput`'s pair instead. */
export function toCheckPriceInputCall(parameters: OfOracle & SignedPriceMessage): ContractCall {
  const functionName = parameters.message.includes(",") ? "checkPricesInput" : "checkPriceInput";
  return toCall(parameters.oracle, encodeFunctionData({ abi, functionName, args: toPriceInput(parameters) }));
}

/** The `(message, signature)` arguments of a consumer, with the signature in the form that costs least gas. */
export function toPriceInput({ message, signature }: SignedPriceMessage): readonly [string, Hex] {
  parsePriceMessage(message);
  return [message, expandBlsSignature(signature)];
}

export function toSetSubscriptionOracleTermsCall(
  parameters: OfOracle & { terms: OracleSubscriptionTerms },
): ContractCall {
  const { oracle, terms } = parameters;
  assertTerms(terms);
  return toCall(oracle, encodeFunctionData({ abi, functionName: "setTerms", args: [terms] }));
}

export function toSetSubscriptionOracleKeyCall({ oracle, publicKey }: OfOracle & { publicKey: Hex }): ContractCall {
  assertBlsPublicKey("publicKey", publicKey);
  return toCall(oracle, encodeFunctionData({ abi, functionName: "setProviderKey", args: [publicKey] }));
}

export function toWithdrawSubscriptionOracleFeesCall({ oracle, to }: OfOracle & { to: Address }): ContractCall {
  assertNonZeroAddress("to", to);
  return toCall(oracle, encodeFunctionData({ abi, functionName: "withdrawFees", args: [to] }));
}

function toCall(oracle: Address, data: Hex, value = 0n): ContractCall {
  assertNonZeroAddress("oracle", oracle);
  return { to: oracle, data, value };
}

function getCost({ periods, terms }: Purchase): bigint {
  assertCount("periods", periods, 32);
  assertTerms(terms);
  return BigInt(periods) * terms.price;
}

function assertTerms({ price, period, quota }: OracleSubscriptionTerms): void {
  assertUint("terms.price", price, 128);
  assertCount("terms.period", period, 32);
  assertAmount("terms.quota", quota, 64);
}
