import type { Client, SignedAuthorization } from "viem";
import { prepareAuthorization } from "viem/actions";
import { getContracts, type MortiseEntryPointVersion } from "../account/contracts.js";
import { assertDeployed } from "../errors/assertions.js";
import { CannotSignError } from "../errors/base.js";
import { type Owner, toKey } from "../signers/key.js";

export type SignMortiseAuthorizationParameters = {
  /** The EOA, as a local account or a wallet client that holds one. */
  owner: Owner;
  entryPointVersion?: MortiseEntryPointVersion | undefined;
  /** `"self"` when the EOA also sends the transaction, which uses up one nonce before the authorization is read. */
  executor?: "self" | undefined;
  /** Lets anyone apply the authorization on every chain where the EOA has this nonce. */
  allChains?: boolean | undefined;
};

/** Signs the EIP-7702 authorization that delegates an EOA to Mortise, for the client's chain and the current nonce. */
export async function signMortiseAuthorization(
  client: Client,
  { owner, entryPointVersion, executor, allChains }: SignMortiseAuthorizationParameters,
): Promise<SignedAuthorization> {
  const { implementation } = getContracts(entryPointVersion);
  const { address, localAccount } = await toKey(owner, "owner");
  if (!localAccount?.signAuthorization) {
    throw new CannotSignError(`${address} cannot sign an EIP-7702 authorization: that takes a local account.`);
  }
  await assertDeployed(client, "Mortise's account implementation", implementation);

  const request = { account: address, address: implementation, executor, chainId: allChains ? 0 : undefined };
  return localAccount.signAuthorization(await prepareAuthorization(client, request));
}
