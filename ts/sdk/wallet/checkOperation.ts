import { hexToBigInt } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { Contracts } from "../account/contracts.js";
import { eip7702Marker, toOperationToSign } from "../account/operation.js";
import type { Signable } from "../signers/signable.js";
import { checkCallData } from "./checkCallData.js";
import { checkPayment } from "./checkPayment.js";
import type { WalletContext } from "./context.js";
import { checkCreation } from "./factory.js";
import { ensure, ensureChain, isSameHex } from "./replies.js";
import type { CallsRequest, FeePayment, PreparedCalls } from "./types.js";

type Proposal = Pick<PreparedCalls, "request" | "userOperation" | "authorization">;

const sessionLanes = 2n ** 31n;

/** Throws unless the operation does what the request says and nothing else. */
export function checkOperation(context: WalletContext, proposal: Proposal, contracts: Contracts): FeePayment {
  const { request, userOperation, authorization } = proposal;
  const { sender, nonce, callData, factory, factoryData } = userOperation;
  ensure(isSameHex(sender, request.account), "account", `is for the account ${sender}, not ${request.account}`);
  checkCallData(callData, request);
  ensure(nonce >> 64n === getNonceKey(context, request), "nonce", "uses another nonce key");
  ensure(nonce === (request.replaces?.nonce ?? nonce), "nonce", "would run beside the calls that it is to replace");

  if (factory === eip7702Marker) {
    // The EntryPoint would run this data as a call to the account.
    ensure(factoryData === "0x", "factory", "adds a call to the delegation");
  } else if (factory) {
    checkCreation(context, sender, factory, factoryData);
  }

  if (authorization) {
    const { address, chainId } = authorization;
    ensure(isSameHex(sender, context.key.address), "delegate", "delegates a signer that is not the account");
    ensure(isSameHex(address, contracts.implementation), "delegate", `delegates to ${address}, which is not Mortise`);
    ensureChain(chainId, context.chainId);
  }
  return checkPayment(context, userOperation, request);
}

/** The operation's hash for one EntryPoint, and the form in which the signer signs it. */
export function toOperationSignable({ chainId, key }: WalletContext, proposal: Proposal, contracts: Contracts) {
  const { userOperation, request } = proposal;
  const { hash, typedData } = toOperationToSign(userOperation, { chainId, contracts, sender: userOperation.sender });
  if (key.passkey) return { hash, signable: { type: "hash", hash } satisfies Signable, contracts };
  const signable: Signable =
    typedData && !request.capabilities.permissions
      ? { type: "typedData", typedData }
      : { type: "message", message: { raw: hash } };
  return { hash, signable, contracts };
}

function getNonceKey({ key }: WalletContext, { capabilities: { nonceOverride, permissions } }: CallsRequest): bigint {
  const lane = nonceOverride?.nonceKey ?? 0n;
  if (key.passkey) return (hexToBigInt(addresses.passkeyValidator) << 32n) | lane;
  if (!permissions) return lane;
  const sessionLane = sessionLanes + ((hexToBigInt(permissions.session.id) + lane) % sessionLanes);
  return (hexToBigInt(addresses.sessionKeyValidator) << 32n) | sessionLane;
}
