import { concat, type Hash, type Hex, numberToHex } from "viem";
import { z } from "zod";
import { hashSignable, type Signable } from "../../../sdk/index.js";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { bytes, quantity } from "../../api/fields.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import { webauthnSignature } from "./passkeyFields.js";
import { describeSigner, type GivenSignature, readPasskey, type SignerId, toCanonical } from "./signers.js";

/** What goes around a key's own signature. */
export interface Frame {
  prefix: Hex;
  suffix: Hex;
}

/** Learns the frame from a signature that the SDK has encoded around its stub. */
export function toFrame(encoded: Hex): Frame {
  const [prefix, suffix, ...others] = encoded.split(getEcdsaStub().slice(2));
  if (suffix !== undefined && others.length === 0) return { prefix: prefix as Hex, suffix: `0x${suffix}` };
  throw new RpcError(rpcCodes.invalidParams, "The request contains the placeholder signature, which is reserved.");
}

const word = quantity().transform((value) => numberToHex(value, { size: 32 }));
const lastByte = quantity(8).transform((value) => numberToHex(value, { size: 1 }));

const ecdsaSignature = z
  .object({
    type: z.enum(["secp256k1", "ecdsa"]),
    data: z.union([
      bytes,
      z.object({ r: word, s: word, yParity: lastByte }).transform(({ r, s, yParity }) => concat([r, s, yParity])),
      z.object({ r: word, s: word, v: lastByte }).transform(({ r, s, v }) => concat([r, s, v])),
    ]),
  })
  .transform(({ data }) => data)
  .refine((signature) => signature.length === 132, "must be 65 bytes");

export const givenSignature = z.discriminatedUnion("type", [ecdsaSignature, webauthnSignature]);

/** The signature in the form that contracts take, if it is the one that was due. */
export async function requireSignature(
  signature: GivenSignature,
  due: { name: string; digest: Hash; signer: SignerId },
) {
  const canonical = await toCanonical(signature, due.digest, due.signer);
  if (canonical) return canonical;
  throw wrongSignature(`${due.name} is not ${describeSigner(due.signer)}'s signature of what was asked.`);
}

export function wrongSignature(message: string): RpcError {
  return new RpcError(rpcCodes.refused, message, { code: "INVALID_SIGNATURE" });
}

export function toSignatureRequest(signable: Signable, signer?: SignerId) {
  const rawPayload = hashSignable(signable);
  if (signer && readPasskey(signer)) return { type: "webauthn", data: { challenge: rawPayload }, rawPayload };
  if (signable.type === "hash") throw new Error("Only a passkey can be asked to sign a bare hash.");
  return signable.type === "message"
    ? { type: "personal_sign", data: signable.message, rawPayload }
    : { type: "eth_signTypedData_v4", data: signable.typedData, rawPayload };
}
