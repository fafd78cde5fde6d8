import { type Address, concat, type Hash, type Hex, size, slice } from "viem";
import { type Assertion, encodeAssertion, getStubAssertion } from "../../../sdk/passkeys/assertion.js";
import { type Passkey, type StoredPasskey, toStoredPasskey } from "../../../sdk/passkeys/passkey.js";
import { verifyAssertion } from "../../../sdk/passkeys/verifyAssertion.js";
import { getEcdsaStub, toCanonicalEcdsa } from "../../../sdk/signers/ecdsa.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";

/** Who signs, in a form that fits one column: an address, or a passkey's `x ‖ y ‖ requiresUserVerification(1)`. */
export type SignerId = Hex;

/** As a client sends it: a key's 65 bytes, or an authenticator's answer. */
export type GivenSignature = Hex | Assertion;

export function toSignerId({ x, y, requiresUserVerification }: StoredPasskey): SignerId {
  return concat([x, y, requiresUserVerification ? "0x01" : "0x00"]);
}

/** The signer that a request names, if any. */
export function findSigner(request: { signerAddress?: Address | undefined; signerPasskey?: Passkey | undefined }) {
  const { signerAddress, signerPasskey } = request;
  if (!signerPasskey) return signerAddress;
  if (signerAddress) throw new RpcError(rpcCodes.invalidParams, "Give signerAddress or signerPasskey, not both.");
  return toSignerId(toStoredPasskey(signerPasskey, "signerPasskey"));
}

/** Nothing for an address. */
export function readPasskey(signer: SignerId): StoredPasskey | undefined {
  if (size(signer) !== 65) return undefined;
  return { x: slice(signer, 0, 32), y: slice(signer, 32, 64), requiresUserVerification: signer.endsWith("01") };
}

export function describeSigner(signer: SignerId): string {
  return readPasskey(signer) ? "the passkey" : signer;
}

/** The signature as it goes into its frame, if `signer` made it over `digest`. */
export async function toCanonical(given: GivenSignature, digest: Hash, signer: SignerId): Promise<Hex | undefined> {
  const key = readPasskey(signer);
  if (typeof given === "string") return key ? undefined : toCanonicalEcdsa(given, digest, signer as Address);
  return key && verifyAssertion(given, { hash: digest, key }) ? encode(given, digest) : undefined;
}

/** It takes a real signature's path through the signer's validator, and is at least as long as a usual one. */
export function getStub(signer: SignerId, digest: Hash): Hex {
  return readPasskey(signer) ? encode(getStubAssertion(digest), digest) : getEcdsaStub();
}

/** Without the key's index, which is part of the frame. */
function encode(assertion: Assertion, hash: Hash): Hex {
  return slice(encodeAssertion(assertion, { hash, keyIndex: 0 }), 1);
}
