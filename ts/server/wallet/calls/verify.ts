import { isAddressEqual, parseSignature } from "viem";
import { hashAuthorization } from "viem/utils";
import { toCanonicalEcdsa } from "../../../sdk/signers/ecdsa.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import { describeSigner, type GivenSignature, toCanonical } from "../sign/signers.js";
import type { SendRequest } from "./sendRequest.js";
import type { PreparationRow } from "./tables.js";
import type { SignedAuthorization } from "./types.js";

export function refuseItem(code: string, message: string): RpcError {
  return new RpcError(rpcCodes.invalidParams, message, { code });
}

/** Picks the preparation whose signer made the signature, and returns that signature in the form accounts accept. */
export async function findSigned(candidates: PreparationRow[], given: GivenSignature) {
  const [newest] = candidates;
  if (!newest) {
    throw refuseItem(
      "NOT_PREPARED",
      "This server has no such preparation: a field was changed, or it has expired. Prepare the calls again.",
    );
  }
  for (const preparation of candidates) {
    const signature = await toCanonical(given, preparation.digest, preparation.signer);
    if (signature) return { preparation, signature };
  }
  const signer = describeSigner(newest.signer);
  throw refuseItem("INVALID_SIGNATURE", `The signature is not ${signer}'s over the prepared signatureRequest.`);
}

export async function verifyAuthorization(
  { authorization: prepared, operation: { sender } }: PreparationRow,
  given: SendRequest["authorization"],
): Promise<SignedAuthorization | null> {
  if (!prepared && !given) return null;
  if (!given) {
    throw refuseItem("AUTHORIZATION_MISSING", "The operation was prepared with an authorization. Send both, signed.");
  }
  if (
    !prepared ||
    !isAddressEqual(given.data.address, prepared.address) ||
    given.data.nonce !== BigInt(prepared.nonce) ||
    given.chainId !== prepared.chainId
  ) {
    throw refuseItem("NOT_PREPARED", "The authorization is not the one that was prepared with this operation.");
  }
  const signature = await toCanonicalEcdsa(given.signature, hashAuthorization(prepared), sender);
  if (!signature) throw refuseItem("INVALID_SIGNATURE", `The authorization's signature is not ${sender}'s.`);
  const { r, s, yParity } = parseSignature(signature);
  return { ...prepared, r, s, yParity };
}
