import {
  type Address,
  bytesToHex,
  type Client,
  encodeFunctionData,
  encodePacked,
  type Hex,
  hashTypedData,
  parseAbi,
  stringToHex,
  type TypedDataDefinition,
} from "viem";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { getTime } from "../../account/getTime.js";
import { assertAddress, assertBytes, assertWholeNumber } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { toCanonicalEcdsa } from "../../signers/ecdsa.js";
import { joinSignatures } from "../../signers/joinSignatures.js";
import type { Owner } from "../../signers/key.js";
import type { ModuleOption, SocialRecoveryCall } from "./module.js";
import { prepareSocialRecovery } from "./request.js";
import { type GuardianSignature, signAsGuardian, sortSignatures } from "./signatures.js";

/** A recovery that is signed off chain and lands in one transaction. Its new owner is one address. */
export type RelayedRecoveryRequest = {
  module: Address;
  chainId: number;
  account: Address;
  newOwner: Address;
  /** Unordered, and good for one use. */
  nonce: bigint;
  /** The last Unix second in which the module accepts it. */
  deadline: number;
};

const transferAbi = parseAbi(["function transferOwnership(address wallet, address newOwner)"]);
const Transaction = [
  { name: "wallet", type: "address" },
  { name: "data", type: "bytes" },
  { name: "nonce", type: "uint256" },
  { name: "deadline", type: "uint256" },
] as const;

const boundNonceMarker = stringToHex("mortise1");
const defaultLifetime = 7 * 86_400;

/** Its nonce carries the account's recovery nonce, so it lapses with every other approval. It lasts a week by default. */
export async function prepareRelayedRecovery(
  client: Client,
  parameters: ModuleOption & { account: Address; newOwner: Address; deadline?: number | undefined },
): Promise<RelayedRecoveryRequest> {
  assertAddress("newOwner", parameters.newOwner);
  const [request, { now }] = await Promise.all([prepareSocialRecovery(client, parameters), getTime(client)]);
  const { newOwner, deadline = now + defaultLifetime } = parameters;
  // Forty bits refuse a time in milliseconds.
  assertWholeNumber("deadline", deadline, 40);
  if (deadline <= now) throw new InvalidArgumentError("deadline", `must be later than ${now}, but is ${deadline}.`);

  const random = bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
  const nonce = BigInt(encodePacked(["bytes8", "uint64", "bytes16"], [boundNonceMarker, request.nonce, random]));
  return { ...request, newOwner, nonce, deadline };
}

export function getRelayedRecoveryTypedData(request: RelayedRecoveryRequest): TypedDataDefinition {
  const { module, chainId, account, nonce, deadline } = request;
  return {
    domain: { name: "RelayerKnobs", version: "1", chainId, verifyingContract: module },
    types: { Transaction },
    primaryType: "Transaction",
    message: { wallet: account, data: encodeTransfer(request), nonce, deadline: BigInt(deadline) },
  };
}

export async function signRelayedRecovery(parameters: {
  request: RelayedRecoveryRequest;
  guardian: Owner;
}): Promise<GuardianSignature> {
  return signAsGuardian(parameters.guardian, getRelayedRecoveryTypedData(parameters.request));
}

/** Sorts and joins the signatures. Any that its signer's key did not make gets a contract's slot. */
export async function packRelayedSignatures(parameters: {
  request: RelayedRecoveryRequest;
  signatures: readonly GuardianSignature[];
}): Promise<Hex> {
  const hash = hashTypedData(getRelayedRecoveryTypedData(parameters.request));
  const parts = sortSignatures(parameters.signatures).map(async ({ signer, signature }) => {
    const ecdsa = await toCanonicalEcdsa(signature, hash, signer);
    return { owner: signer, signature: ecdsa ?? signature, isEcdsa: ecdsa !== undefined };
  });
  return joinSignatures(await Promise.all(parts));
}

/** For anyone to send: starts the grace period, or changes the owner where that is zero. */
export function toRelayedRecoveryCall(parameters: {
  request: RelayedRecoveryRequest;
  /** From `packRelayedSignatures`. */
  signature: Hex;
}): SocialRecoveryCall {
  const { request, signature } = parameters;
  assertBytes("signature", signature);
  const args = [request.account, encodeTransfer(request), request.nonce, signature, BigInt(request.deadline)] as const;
  return { to: request.module, data: encodeFunctionData({ abi, functionName: "execute", args }) };
}

export function encodeTransfer({ account, newOwner }: Pick<RelayedRecoveryRequest, "account" | "newOwner">): Hex {
  return encodeFunctionData({ abi: transferAbi, args: [account, newOwner] });
}
