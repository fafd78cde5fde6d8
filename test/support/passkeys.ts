import { P256, PublicKey, Signature } from "ox";
import { concatBytes, type Hex, hexToBytes, keccak256, sha256, stringToBytes } from "viem";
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

type Request = { publicKey: { challenge: Uint8Array; allowCredentials?: { id: Uint8Array }[] } };

/** One key of a software authenticator, which makes real P-256 assertions. */
function createKey({ seed, flags = 0x05, toClientData = toUsualClientData }: PasskeyOptions) {
  const privateKey = seed === undefined ? P256.randomPrivateKey() : keccak256(stringToBytes(seed));
  const publicKey = PublicKey.toHex(P256.getPublicKey({ privateKey }), { includePrefix: false });
  const rawId = sha256(publicKey, "bytes");
  const id = Buffer.from(rawId).toString("base64url");

  async function get(request: Request) {
    const challenge = Buffer.from(request.publicKey.challenge).toString("base64url");
    const clientDataJSON = stringToBytes(JSON.stringify(toClientData(challenge)));
    const authenticatorData = concatBytes([sha256(stringToBytes(rpId), "bytes"), Uint8Array.of(flags, 0, 0, 0, 0)]);
    const payload = sha256(concatBytes([authenticatorData, sha256(clientDataJSON, "bytes")]));
    const signature = Signature.toDerBytes(P256.sign({ payload, privateKey, extraEntropy: false }));
    // The answer has only those parts of a browser's credential that are read.
    return { id, rawId, type: "public-key", response: { authenticatorData, clientDataJSON, signature } };
  }
  return { id, rawId, publicKey, get };
}

/** viem's WebAuthn account over a software authenticator. */
export function createPasskey(options: PasskeyOptions = {}): WebAuthnAccount {
  const { id, publicKey, get } = createKey(options);
  return toWebAuthnAccount({ credential: { id, publicKey }, rpId, getFn: get as never });
}

/** A device's `navigator.credentials`. Asked for any passkey, its user picks the newest. */
export function createDevice() {
  const keys: (ReturnType<typeof createKey> & { userHandle: Uint8Array })[] = [];
  const credentials = {
    async create({ publicKey: { user } }: { publicKey: { user: { id: Uint8Array } } }) {
      const key = { ...createKey({}), userHandle: user.id };
      keys.unshift(key);
      const spki = hexToBytes(`0x3059301306072a8648ce3d020106082a8648ce3d03010703420004${key.publicKey.slice(2)}`);
      return { id: key.id, response: { getPublicKey: () => spki.buffer } };
    },
    async get(request: Request) {
      const [allowed] = request.publicKey.allowCredentials ?? [];
      const key = keys.find(({ rawId }) => !allowed || Buffer.from(rawId).equals(allowed.id));
      if (!key) throw new DOMException("There is no such passkey.", "NotAllowedError");
      const answer = await key.get(request);
      return { ...answer, response: { ...answer.response, userHandle: key.userHandle } };
    },
  };
  return {
    site: { rpId, credentials },
    toAccount: (credential: { id: string; publicKey: Hex }) =>
      toWebAuthnAccount({ credential, rpId, getFn: credentials.get as never }),
  };
}
