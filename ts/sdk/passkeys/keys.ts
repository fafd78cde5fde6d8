import { type Address, type Client, encodeFunctionData, type Hex } from "viem";
import { readContract } from "viem/actions";
import { passkeyValidatorAbi as abi } from "../../bindings/abis.js";
import { accountAddresses as addresses, getPasskeysAbi } from "../../bindings/excerpts.js";
import type { AccountConfiguration } from "../configuration/getAccountConfiguration.js";
import { assertAddress, assertWholeNumber } from "../errors/assertions.js";
import { maxPasskeys, type Passkey, type StoredPasskey, toStoredPasskey } from "./passkey.js";

export type GetPasskeysParameters = {
  account: Address;
  /** Defaults to 0, which holds the keys of a passkey-only account. */
  entityId?: number | undefined;
  /** Where the validator is deployed. Defaults to Mortise's. */
  address?: Address | undefined;
};

/** Lists an account's passkeys. An account that is not deployed has none yet. */
export async function getPasskeys(
  client: Client,
  { account, entityId = 0, address = addresses.passkeyValidator }: GetPasskeysParameters,
): Promise<(StoredPasskey & { index: number })[]> {
  assertAddress("account", account);
  assertWholeNumber("entityId", entityId, 32);
  const [indexes, keys] = await readContract(client, {
    address,
    abi: getPasskeysAbi,
    functionName: "getPasskeys",
    args: [account, entityId],
  });
  return keys.map((key, position) => ({ ...key, index: Number(indexes[position]) }));
}

/** The passkeys that hold all of an owner's powers, given the account's configuration. */
export async function getRootPasskeys(
  client: Client,
  account: Address,
  { validations }: Pick<AccountConfiguration, "validations">,
): ReturnType<typeof getPasskeys> {
  return validations.some(isPasskeyRoot) ? getPasskeys(client, { account }) : [];
}

/** The validation that a passkey's own account starts with, and that a recovery installs. */
export function isPasskeyRoot({ address, isErc7579, isRoot }: AccountConfiguration["validations"][number]): boolean {
  return address === addresses.passkeyValidator && isErc7579 && isRoot;
}

/** Calldata for a call from the account to the validator. */
export function encodeAddPasskey({ passkey, entityId = 0 }: { passkey: Passkey; entityId?: number | undefined }): Hex {
  assertWholeNumber("entityId", entityId, 32);
  return encodeFunctionData({ abi, functionName: "addPasskey", args: [entityId, toStoredPasskey(passkey, "passkey")] });
}

/** Calldata for a call from the account to the validator, which keeps the last key. `getPasskeys` gives `index`. */
export function encodeRemovePasskey({ index, entityId = 0 }: { index: number; entityId?: number | undefined }): Hex {
  assertWholeNumber("entityId", entityId, 32);
  assertWholeNumber("index", index, Math.log2(maxPasskeys));
  return encodeFunctionData({ abi, functionName: "removePasskey", args: [entityId, index] });
}
