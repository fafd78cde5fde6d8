import { type Address, type Client, concat, type Hash, type Hex, numberToHex } from "viem";
import { getCode } from "viem/actions";
import { addresses } from "../../bindings/addresses.js";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { readNonce } from "../account/nonce.js";
import { toMortiseAccount } from "../account/toMortiseAccount.js";
import { assertAddress, assertBytes, assertDeployed, assertWholeNumber } from "../errors/assertions.js";
import { toEntityModule } from "../signers/entityModule.js";
import { getDid } from "./did.js";
import { getPasskeys } from "./keys.js";

type OnEntryPoint = { entryPointVersion?: MortiseEntryPointVersion | undefined };

export type GetSmartAccountAddressParameters = OnEntryPoint & {
  pubKeyX: Hex;
  pubKeyY: Hex;
  salt?: number | bigint | undefined;
  /** As on the `owner` of `toMortiseAccount`. It is part of the address, and defaults to true. */
  requiresUserVerification?: boolean | undefined;
};

export type AccountState = {
  /** For the passkeys' next operation. */
  nonce: Hex;
  did: Hash | undefined;
  /** Whether the account is deployed. */
  isActive: boolean;
  /** The passkey with the lowest index. Missing before deployment. */
  pubKeyX: Hex | undefined;
  pubKeyY: Hex | undefined;
};

/** The address of a passkey-only account, deployed or not. */
export async function getSmartAccountAddress(
  client: Client,
  { pubKeyX, pubKeyY, salt = 0n, requiresUserVerification, entryPointVersion }: GetSmartAccountAddressParameters,
): Promise<Address> {
  assertBytes("pubKeyX", pubKeyX, 32);
  assertBytes("pubKeyY", pubKeyY, 32);
  if (typeof salt !== "bigint") assertWholeNumber("salt", salt, 53);
  const owner = { publicKey: concat([pubKeyX, pubKeyY]), requiresUserVerification };
  return (await toMortiseAccount({ client, owner, salt: BigInt(salt), entryPointVersion })).address;
}

export async function getAccountState(
  client: Client,
  { account, entryPointVersion }: OnEntryPoint & { account: Address },
): Promise<AccountState> {
  assertAddress("account", account);
  const { entryPoint } = getContracts(entryPointVersion);
  await assertDeployed(client, "Mortise's passkey validator", addresses.passkeyValidator);
  const [nonce, did, code, [key]] = await Promise.all([
    readNonce(client, entryPoint.address, account, toEntityModule(addresses.passkeyValidator, 0).nonceKey),
    getDid(client, { account }),
    getCode(client, { address: account }),
    getPasskeys(client, { account }),
  ]);
  return { nonce: numberToHex(nonce), did, isActive: Boolean(code), pubKeyX: key?.x, pubKeyY: key?.y };
}
