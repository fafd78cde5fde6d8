import { createHash, generateKeyPairSync, type KeyObject, randomBytes, sign } from "node:crypto";

type Stored = { id: Buffer; userHandle: Uint8Array; privateKey: KeyObject };

const sha256 = (data: Buffer | string) => createHash("sha256").update(data).digest();
const toBuffer = (bytes: Uint8Array) => Uint8Array.from(bytes).buffer;

/** A device that holds one passkey, as the page's `navigator.credentials`. `prompts` counts what its user was asked. */
export function installAuthenticator() {
  const device = { prompts: 0 };
  let stored: Stored;
  const describe = () => ({ type: "public-key", id: stored.id.toString("base64url"), rawId: toBuffer(stored.id) });

  const credentials = {
    async create({ publicKey: { user } }: { publicKey: { user: { id: Uint8Array } } }) {
      device.prompts++;
      const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
      stored = { id: randomBytes(16), userHandle: user.id, privateKey };
      return {
        ...describe(),
        response: { getPublicKey: () => toBuffer(publicKey.export({ type: "spki", format: "der" })) },
      };
    },
    async get({ publicKey }: { publicKey: { challenge: Uint8Array } }) {
      device.prompts++;
      const challenge = Buffer.from(publicKey.challenge).toString("base64url");
      const clientData = Buffer.from(JSON.stringify({ type: "webauthn.get", challenge, origin: "http://localhost" }));
      const authenticatorData = Buffer.concat([sha256("localhost"), Buffer.of(0x05, 0, 0, 0, 0)]);
      const signature = sign("sha256", Buffer.concat([authenticatorData, sha256(clientData)]), stored.privateKey);
      const response = {
        authenticatorData: toBuffer(authenticatorData),
        clientDataJSON: toBuffer(clientData),
        signature: toBuffer(signature),
        userHandle: toBuffer(stored.userHandle),
      };
      return { ...describe(), response };
    },
  };
  for (const each of [navigator, window.navigator]) {
    Object.defineProperty(each, "credentials", { value: credentials, configurable: true });
  }
  return device;
}
