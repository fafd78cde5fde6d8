import { type Address, concat, encodeAbiParameters, type Hex, hexToBigInt, parseAbiParameters } from "viem";
import { addresses } from "../../bindings/addresses.js";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { CannotSignError, InvalidArgumentError } from "../errors/base.js";
import { joinSignatures, type OwnerSignature } from "./joinSignatures.js";
import { type Key, type KeySignature, type Owner, toKey } from "./key.js";
import type { Signable } from "./signable.js";
import type { Signer } from "./signer.js";

const maxOwners = 32;

export type ToOwnableValidatorParameters = {
  /** Where the validator is deployed. Defaults to Mortise's. */
  address?: Address | undefined;
} & (
  | { owner: Owner; owners?: undefined; threshold?: undefined }
  | {
      owner?: undefined;
      /** All owners. The first `threshold` that are not bare addresses sign. */
      owners: readonly Owner[];
      threshold: number;
    }
);

/** Both a module to install and a `validator` to sign with. */
export type OwnableValidator = Signer & {
  type: "validator";
  initData: Hex;
  /** In ascending order. */
  owners: readonly Address[];
  threshold: number;
};

/**
 * Describes an `OwnableValidator` with one owner, or with any `threshold` of several.
 *
 * @example
 * const validator = await toOwnableValidator({ owners: [alice, bob, carolAddress], threshold: 2 });
 * const account = await toMortiseAccount({ client, address, validator });
 */
export async function toOwnableValidator(parameters: ToOwnableValidatorParameters): Promise<OwnableValidator> {
  const { address = addresses.ownableValidator, threshold = 1 } = parameters;
  assertNonZeroAddress("address", address);
  const keys = await toKeys(parameters);
  if (!Number.isInteger(threshold) || threshold < 1 || threshold > keys.length) {
    throw new InvalidArgumentError(
      "threshold",
      `must be a whole number from 1 to ${keys.length}, but is ${threshold}.`,
    );
  }
  const owners = keys.map((key) => key.address).sort((a, b) => (hexToBigInt(a) < hexToBigInt(b) ? -1 : 1));
  const quorum = [...keys.filter((key) => key.canSign), ...keys.filter((key) => !key.canSign)].slice(0, threshold);

  async function collect(signWith: (key: Key, index: number) => Promise<KeySignature>): Promise<Hex> {
    const parts: OwnerSignature[] = [];
    // One at a time, as a wallet shows one prompt at a time.
    for (const [index, key] of quorum.entries()) parts.push({ owner: key.address, ...(await signWith(key, index)) });
    return keys.length === 1 ? concat(parts.map((part) => part.signature)) : joinSignatures(parts);
  }

  async function sign(signable: Signable): Promise<Hex> {
    const able = quorum.filter((key) => key.canSign).length;
    if (able < threshold) {
      throw new CannotSignError(
        `The validator needs ${threshold} signature(s), but ${able} of its owners can sign here.`,
      );
    }
    return collect((key) => key.sign(signable));
  }

  const stub = (signable: Signable) => collect((key, index) => key.stub(signable, index));

  return {
    type: "validator",
    address,
    initData: encodeInitData(owners, threshold),
    owners,
    threshold,
    nonceKey: hexToBigInt(address) << 32n,
    signaturePrefix: address,
    sign,
    stub,
    signOperation: ({ hash }) => sign({ type: "message", message: { raw: hash } }),
    stubOperation: ({ hash }) => stub({ type: "message", message: { raw: hash } }),
  };
}

async function toKeys({ owner, owners, threshold }: ToOwnableValidatorParameters): Promise<Key[]> {
  if (owner !== undefined) {
    if (owners !== undefined) throw new InvalidArgumentError("owner", "cannot be combined with `owners`.");
    return [await toKey(owner, "owner")];
  }
  if (!Array.isArray(owners) || owners.length === 0 || owners.length > maxOwners) {
    throw new InvalidArgumentError("owners", `must list 1 to ${maxOwners} owners.`);
  }
  if (threshold === undefined) throw new InvalidArgumentError("threshold", "is required with `owners`.");

  const keys = await Promise.all(owners.map((each, index) => toKey(each, `owners[${index}]`)));
  const repeated = keys.find((key, index) => keys.findIndex(({ address }) => address === key.address) !== index);
  if (repeated) throw new InvalidArgumentError("owners", `lists ${repeated.address} twice.`);
  return keys;
}

function encodeInitData(owners: readonly Address[], threshold: number): Hex {
  const [first, ...others] = owners;
  if (first && others.length === 0) return encodeAbiParameters(parseAbiParameters("address"), [first]);
  return encodeAbiParameters(parseAbiParameters("uint256, address[]"), [BigInt(threshold), owners]);
}
