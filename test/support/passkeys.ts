import { P256, PublicKey, Signature } from "ox";
import { concatBytes, keccak256, sha256, stringToBytes } from "viem";
import { toWebAuthnAccount, type WebAuthnAccount } from "viem/account-abstraction";

export type PasskeyOptions = {
  /** The same seed gives the same key, and the same signatures. */
  seed?: string;
  /** Defaults to a user who is present and verified. */
  flags?: number;
  toClientData?(challenge: string): object;
};

const rpId = "wallet.example";

const toUsualClientData = (challenge: string) => ({
  type: "webauthn.get",
  challenge,
  origin: `https://${rpId}`,
  crossOrigin: false,
});

/** viem's WebAuthn account over a software authenticator, which makes real P-256 assertions. */
export function createPasskey(options: PasskeyOptions = {}): WebAuthnAccount {
  const { seed, flags = 0x05, toClientData = toUsualClientData } = options;
  const privateKey = seed === undefined ? P256.randomPrivateKey() : keccak256(stringToBytes(seed));
  const publicKey = PublicKey.toHex(P256.getPublicKey({ privateKey }), { includePrefix: false });
  const id = Buffer.from(sha256(publicKey, "bytes")).toString("base64url");

  async function getFn(request: { publicKey: { challenge: Uint8Array } }) {
    const challenge = Buffer.from(request.publicKey.challenge).toString("base64url");
    const clientDataJSON = stringToBytes(JSON.stringify(toClientData(challenge)));
    const authenticatorData = concatBytes([sha256(stringToBytes(rpId), "bytes"), Uint8Array.of(flags, 0, 0, 0, 0)]);
    const payload = sha256(concatBytes([authenticatorData, sha256(clientDataJSON, "bytes")]));
    const signature = Signature.toDerBytes(P256.sign({ payload, privateKey, extraEntropy: false }));
    return { id, type: "public-key", response: { authenticatorData, clientDataJSON, signature } };
  }
  // The answer has only those parts of a browser's credential that are read.
  return toWebAuthnAccount({ credential: { id, publicKey }, rpId, getFn: getFn as never });
}
