import { p256 } from "@noble/curves/nist";
import { type Address, bytesToHex, type Client, concat, concatBytes, getAddress, type Hex, hexToBytes } from "viem";
import { createWebAuthnCredential } from "viem/account-abstraction";
import { getCode } from "viem/actions";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { getPasskeyCreation } from "./creation.js";
import { PasskeyError, toPasskeyError } from "./errors.js";
import { getPasskeys } from "./keys.js";
import { toStoredPasskey } from "./passkey.js";
import { recoverPublicKeys } from "./verifyAssertion.js";

/** What viem's `toWebAuthnAccount` takes. Neither part is secret. */
export type PasskeyCredential = { id: string; publicKey: Hex };

type OfSite = {
  /** The domain that the passkey belongs to. Defaults to the page's. */
  rpId?: string | undefined;
  /** Stands in for `navigator.credentials`, as in a native app. */
  credentials?: Credentials | undefined;
};

/** Loosely typed, so that a program without the DOM's types can import this file. */
type Credentials = { create(options: object): Promise<unknown>; get(options: object): Promise<unknown> };

export type CreatePasskeyParameters = OfSite & {
  /** What the device shows in its list of passkeys. */
  name: string;
  /** An account that the passkey is to take over. Signing in with the passkey then opens that one. */
  account?: Address | undefined;
};

export type SignInWithPasskeyParameters = OfSite & {
  /** Passkeys that this device has seen. They can save a second prompt. */
  known?: readonly PasskeyCredential[] | undefined;
};

export type PasskeySignIn = { credential: PasskeyCredential; account: Address };

/**
 * A user handle of this length starts with an account's address. Hashes and UUIDs, which other libraries use, have
 * other lengths. The rest is random, because a device overwrites a passkey with a new one of the same handle.
 */
const accountHandleLength = 35;
const addressLength = 20;

/** Has the device make a discoverable passkey, with one prompt. */
export async function createPasskey(parameters: CreatePasskeyParameters): Promise<PasskeyCredential> {
  const { name, account, rpId } = parameters;
  if (typeof name !== "string" || !name.trim()) throw new InvalidArgumentError("name", "must not be empty.");
  if (account !== undefined) assertNonZeroAddress("account", account);
  const credentials = findCredentials(parameters);
  const handle = account
    ? concatBytes([hexToBytes(account), randomBytes(accountHandleLength - addressLength)])
    : randomBytes(32);

  const { id, publicKey } = await createWebAuthnCredential({
    user: { id: handle as Uint8Array<ArrayBuffer>, name: name.trim() },
    ...(rpId && { rp: { id: rpId, name: rpId } }),
    authenticatorSelection: { residentKey: "required", requireResidentKey: true, userVerification: "required" },
    createFn: (options) => credentials.create(options ?? {}) as never,
  }).catch((error) => Promise.reject(toPasskeyError(error)));
  return { id, publicKey };
}

/**
 * Lets the user pick a passkey, and finds its public key and its account. It proves nothing to a server, and does not
 * say that the passkey owns the account today: `isOwnerOf` does.
 */
export async function signInWithPasskey(
  client: Client,
  parameters: SignInWithPasskeyParameters = {},
): Promise<PasskeySignIn> {
  const { id, rawId, named, candidates } = await ask(parameters);
  const toOwnAccount = (publicKey: Hex) => getPasskeyCreation(toStoredPasskey({ publicKey }, "passkey")).address;

  async function readFromChain(): Promise<Hex[]> {
    if (named) return (await getPasskeys(client, { account: named })).map(({ x, y }) => concat([x, y]));
    const codes = await Promise.all(candidates.map((key) => getCode(client, { address: toOwnAccount(key) })));
    return candidates.filter((_, index) => codes[index]);
  }

  // The challenge was random, so the false candidate is a key that nobody has seen before.
  const findIn = (keys: readonly Hex[]) => candidates.find((candidate) => keys.includes(candidate));
  const publicKey =
    findIn((parameters.known ?? []).map((each) => each.publicKey.toLowerCase() as Hex)) ??
    findIn(await readFromChain()) ??
    findIn((await ask(parameters, rawId)).candidates);
  if (!publicKey) throw new PasskeyError("PASSKEY_FAILED", new Error("The two answers came from different passkeys."));
  return { credential: { id, publicKey }, account: named ?? toOwnAccount(publicKey) };
}

/** One prompt, for any of the site's passkeys or `only` for one. */
async function ask(site: OfSite, only?: ArrayBuffer) {
  try {
    const answer = await findCredentials(site).get({
      publicKey: {
        challenge: randomBytes(32),
        rpId: site.rpId,
        userVerification: "required",
        allowCredentials: only ? [{ type: "public-key", id: only }] : [],
      },
    });
    if (!answer) throw new PasskeyError("PASSKEY_DECLINED");
    const { id, rawId, response } = answer as PublicKeyCredential & { response: AuthenticatorAssertionResponse };
    const handle = new Uint8Array(response.userHandle ?? new ArrayBuffer(0));
    const candidates = recoverPublicKeys({
      signature: `0x${p256.Signature.fromDER(new Uint8Array(response.signature)).toCompactHex()}`,
      authenticatorData: bytesToHex(new Uint8Array(response.authenticatorData)),
      clientData: new Uint8Array(response.clientDataJSON),
    });
    const named =
      handle.length === accountHandleLength ? getAddress(bytesToHex(handle.slice(0, addressLength))) : undefined;
    return { id, rawId, named, candidates };
  } catch (error) {
    throw toPasskeyError(error);
  }
}

function findCredentials({ credentials }: OfSite): Credentials {
  const found = credentials ?? globalThis.navigator?.credentials;
  if (!found) throw new PasskeyError("PASSKEY_UNSUPPORTED");
  return found;
}

function randomBytes(length: number): Uint8Array {
  return crypto.getRandomValues(new Uint8Array(length));
}
