import { type Address, bytesToHex, type Client, concat, type Hex, type LocalAccount, slice } from "viem";
import type { WebAuthnAccount } from "viem/account-abstraction";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import { encodeAssertion, requestAssertion } from "../passkeys/assertion.js";
import { getPasskeyCreation } from "../passkeys/creation.js";
import { toPasskeyError } from "../passkeys/errors.js";
import { isPasskey, type Passkey, type StoredPasskey, toStoredPasskey } from "../passkeys/passkey.js";
import { toKey } from "../signers/key.js";
import { hashSignable, type Signable } from "../signers/signable.js";
import type { KeySignature } from "./types.js";

export type WalletSigner = LocalAccount | Client | (WebAuthnAccount & Pick<Passkey, "requiresUserVerification">);

/** Either kind of signer behind one face. It has an `address` or a `passkey`. */
export type WalletKey = {
  address?: Address;
  localAccount?: LocalAccount | undefined;
  passkey?: StoredPasskey;
  /** The account that is meant where none is named. */
  ownAccount: Address;
  /** `encoded` is what of the signature an account reads, apart from the bytes that select the key. */
  sign(signable: Signable): Promise<KeySignature & { encoded: Hex }>;
};

export async function toWalletKey(signer: WalletSigner): Promise<WalletKey> {
  if (isPasskey(signer)) return fromPasskey(signer);
  const { address, localAccount, sign } = await toKey(signer, "signer");
  return {
    address,
    localAccount,
    ownAccount: address,
    async sign(signable) {
      const { signature, isEcdsa } = await sign(signable);
      if (!isEcdsa) throw new CannotSignError(`The wallet API takes a key's own signature, and ${address} gave none.`);
      return { signature, encoded: signature };
    },
  };
}

function fromPasskey(signer: Passkey): WalletKey {
  if (!("sign" in signer)) {
    throw new InvalidArgumentError("signer", "is a public key, which cannot sign. Pass its WebAuthn account.");
  }
  const passkey = toStoredPasskey(signer, "signer");
  return {
    passkey,
    ownAccount: getPasskeyCreation(passkey).address,
    async sign(signable) {
      const hash = hashSignable(signable);
      const assertion = await requestAssertion(signer, hash).catch((error) => Promise.reject(toPasskeyError(error)));
      const { signature, authenticatorData, clientData } = assertion;
      return {
        signature,
        webauthn: { authenticatorData, clientDataJSON: bytesToHex(clientData) },
        encoded: slice(encodeAssertion(assertion, { hash, keyIndex: 0 }), 1),
      };
    },
  };
}

/** The capability that tells the server which passkey will sign. An owner with an address needs none. */
export function toSignerCapability({ passkey }: WalletKey) {
  if (!passkey) return undefined;
  const { x, y, requiresUserVerification } = passkey;
  return { passkey: { publicKey: concat([x, y]), requiresUserVerification } };
}

export function toWireSignature({ signature, webauthn }: KeySignature) {
  return webauthn
    ? { type: "webauthn-p256", data: { signature, ...webauthn } }
    : { type: "secp256k1", data: signature };
}
