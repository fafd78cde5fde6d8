import { type Address, encodeAbiParameters, type Hash, type Hex, parseAbiParameters } from "viem";
import { accountAddresses as addresses } from "../../bindings/excerpts.js";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import { type EntityModule, toEntityModule } from "../signers/entityModule.js";
import { hashSignable } from "../signers/signable.js";
import type { Signer } from "../signers/signer.js";
import { encodeAssertion, getStubAssertion, isUserVerified, requestAssertion } from "./assertion.js";
import { getPasskeys } from "./keys.js";
import { isSameKey, maxPasskeys, type Passkey, type StoredPasskey, toStoredPasskey } from "./passkey.js";

export type ToPasskeyValidatorParameters = {
  /** The passkey that signs. */
  owner: Passkey;
  /** More keys to install beside it. They are not needed to sign for an account that has the validator. */
  otherPasskeys?: readonly Passkey[] | undefined;
  /** Defaults to 0, the only entity that `encodeInstallModule` can install. */
  entityId?: number | undefined;
  /** Where the validator is deployed. Defaults to Mortise's. */
  address?: Address | undefined;
};

/** Both a module to install, in either dialect, and a `validator` to sign with. */
export type PasskeyValidator = Signer & EntityModule & { type: "validator"; initData: Hex };

const installParameters = parseAbiParameters("uint32, (bytes32 x, bytes32 y, bool requiresUserVerification)[]");

/**
 * Describes a `PasskeyValidator` entity.
 *
 * @example
 * const validator = toPasskeyValidator({ owner: toWebAuthnAccount({ credential }) });
 * const account = await toMortiseAccount({ client, address, validator });
 */
export function toPasskeyValidator(parameters: ToPasskeyValidatorParameters): PasskeyValidator {
  const { owner, otherPasskeys = [], entityId = 0, address = addresses.passkeyValidator } = parameters;
  const module = toEntityModule(address, entityId);
  const ownKey = toStoredPasskey(owner, "owner");
  const keys = listKeys(ownKey, otherPasskeys);

  function toSigner(keyIndex: number, { requiresUserVerification }: StoredPasskey): Signer {
    async function sign(hash: Hash): Promise<Hex> {
      if (!("sign" in owner)) {
        throw new CannotSignError(
          "The passkey was given as a public key, which cannot sign. Pass its WebAuthn account.",
        );
      }
      const assertion = await requestAssertion(owner, hash);
      if (requiresUserVerification && !isUserVerified(assertion)) {
        throw new CannotSignError("This passkey requires user verification, which the authenticator did not perform.");
      }
      return encodeAssertion(assertion, { hash, keyIndex });
    }
    const stub = async (hash: Hash) => encodeAssertion(getStubAssertion(hash), { hash, keyIndex });
    return {
      ...module,
      signOperation: ({ hash }) => sign(hash),
      stubOperation: ({ hash }) => stub(hash),
      sign: (signable) => sign(hashSignable(signable)),
      stub: (signable) => stub(hashSignable(signable)),
    };
  }

  const asInstalled = toSigner(keys.indexOf(ownKey), ownKey);
  return {
    ...asInstalled,
    ...module,
    type: "validator",
    initData: encodeAbiParameters(installParameters, [entityId, keys]),
    async forAccount({ client, account, isInstalled }) {
      if (!isInstalled) return asInstalled;
      const stored = (await getPasskeys(client, { account, entityId, address })).find((key) => isSameKey(key, ownKey));
      if (!stored) throw new CannotSignError(`This passkey is not among those of ${account}, entity ${entityId}.`);
      return toSigner(stored.index, stored);
    },
  };
}

/** In ascending order, so that the same keys give the same install, and account address, whichever of them signs. */
function listKeys(ownKey: StoredPasskey, others: readonly Passkey[]): StoredPasskey[] {
  if (!Array.isArray(others) || others.length >= maxPasskeys) {
    throw new InvalidArgumentError("otherPasskeys", `must list at most ${maxPasskeys - 1} passkeys.`);
  }
  const keys = [ownKey, ...others.map((passkey, index) => toStoredPasskey(passkey, `otherPasskeys[${index}]`))];
  if (new Set(keys.map(({ x, y }) => x + y)).size < keys.length) {
    throw new InvalidArgumentError("otherPasskeys", "repeats a key, or lists the `owner`.");
  }
  return keys.sort((a, b) => (a.x + a.y < b.x + b.y ? -1 : 1));
}
