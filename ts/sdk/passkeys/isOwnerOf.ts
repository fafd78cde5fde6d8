import { type Address, type Client, isAddressEqual } from "viem";
import { getCode } from "viem/actions";
import { getContracts } from "../account/contracts.js";
import { predictAccount } from "../account/predictAccount.js";
import { readConfiguration } from "../configuration/getAccountConfiguration.js";
import { assertAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { getPasskeyCreation } from "./creation.js";
import { getRootPasskeys } from "./keys.js";
import { isPasskey, isSameKey, type Passkey, type StoredPasskey, toStoredPasskey } from "./passkey.js";

export type IsOwnerOfParameters = {
  account: Address;
  /** An address, anything that has one, or a passkey. */
  owner: Address | { address: Address } | Passkey;
  /** Of an account that is not deployed. Defaults to 0. */
  salt?: bigint | undefined;
};

/** Whether a key is the account's built-in owner or one of its root passkeys, or will be once the account is deployed. */
export async function isOwnerOf(client: Client, { account, owner, salt = 0n }: IsOwnerOfParameters): Promise<boolean> {
  assertAddress("account", account);
  assertUint("salt", salt, 256);
  const key = toOwnerKey(owner);
  if (!(await getCode(client, { address: account }))) {
    // An EOA is its own account under EIP-7702.
    if (typeof key === "string" && isAddressEqual(key, account)) return true;
    return [getContracts("0.7"), getContracts("0.8")]
      .map((contracts) =>
        typeof key === "string"
          ? predictAccount(contracts, key, salt)
          : getPasskeyCreation(key, salt, contracts).address,
      )
      .some((address) => isAddressEqual(address, account));
  }

  const configuration = await readConfiguration(client, account).catch((error) => {
    // Some other contract.
    if (!(error instanceof InvalidArgumentError)) throw error;
  });
  if (!configuration) return false;
  if (typeof key === "string") return configuration.owner !== undefined && isAddressEqual(configuration.owner, key);
  return (await getRootPasskeys(client, account, configuration)).some((stored) => isSameKey(stored, key));
}

function toOwnerKey(owner: IsOwnerOfParameters["owner"]): Address | StoredPasskey {
  // A local account has a public key too.
  if (isPasskey(owner) && !("address" in owner)) return toStoredPasskey(owner, "owner");
  const address = typeof owner === "string" ? owner : (owner as { address: Address } | undefined)?.address;
  assertAddress("owner", address);
  return address;
}
