import { type Address, padHex, zeroAddress } from "viem";
import { formatUserOperationRequest } from "viem/account-abstraction";
import { type Contracts, getContracts } from "../../sdk/account/contracts.js";
import { eip7702Marker, toOperationToSign } from "../../sdk/account/operation.js";
import { InvalidArgumentError, type OperationToApprove } from "../../sdk/index.js";
import type { SponsorshipRequest } from "./request.js";

const markers: unknown[] = [eip7702Marker, padHex(eip7702Marker, { dir: "right", size: 20 })];

/** What a policy knows a signed operation by. Were `reference` not the EntryPoint's hash, it would never be charged. */
export function identifyOperation(
  { chain, entryPointVersion }: SponsorshipRequest,
  { authorization: _, ...operation }: OperationToApprove,
  delegate: Address | undefined,
) {
  const { sender, nonce, factory } = operation;
  if (markers.includes(factory) && (entryPointVersion === "0.7" || !delegate)) {
    throw new InvalidArgumentError(
      "factory",
      "may be 0x7702 only on EntryPoint 0.8, for a delegated or authorized EOA.",
    );
  }
  // The sender need not be a Mortise account, so the delegate that 0.8 hashes is its own.
  const contracts = { ...getContracts(entryPointVersion), implementation: delegate ?? zeroAddress } as Contracts;
  const { hash } = toOperationToSign(operation, { chainId: chain.id, contracts, sender });
  const entryPoint = contracts.entryPoint.address;
  // The webhook may yet refuse, so it is shown nothing that could be spent.
  const userOperation = formatUserOperationRequest({ ...operation, paymasterData: undefined, signature: undefined });
  return {
    slot: `${entryPoint}:${sender}:${nonce}`.toLowerCase(),
    reference: hash,
    subject: { entryPoint, userOperation, delegate },
  };
}
