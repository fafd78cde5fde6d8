import type { SignedAuthorization } from "viem";
import type { MortiseAccount } from "../account/toMortiseAccount.js";
import { signMortiseAuthorization } from "../eip7702/signMortiseAuthorization.js";
import { AuthorizationRequiredError } from "../errors/base.js";
import { completeGrant, type PrepareGrantParameters, prepareGrant } from "./prepareGrant.js";
import type { Session } from "./session.js";

export type GrantPermissionsParameters = PrepareGrantParameters & {
  /** For an EOA that has yet to delegate. A local owner signs one by itself. */
  authorization?: SignedAuthorization | undefined;
};

/**
 * Grants a session with one signature by a root of the account. It sends nothing, and the account need not exist yet.
 *
 * @example
 * const session = await grantPermissions(account, {
 *   key: sessionKey.address,
 *   expirySec: Math.floor(Date.now() / 1000) + 3600,
 *   permissions: [{ type: "erc20-token-transfer", data: { address: usdc, allowance: 50_000_000n } }],
 * });
 */
export async function grantPermissions(
  account: MortiseAccount,
  parameters: GrantPermissionsParameters,
): Promise<Session> {
  const prepared = await prepareGrant(account, parameters);
  const authorization =
    parameters.authorization ?? (prepared.needsAuthorization ? await authorize(account) : undefined);
  return completeGrant(prepared, { signature: await account.signAsRoot(prepared.typedData), authorization });
}

function authorize({ address, authorization, client, entryPoint }: MortiseAccount): Promise<SignedAuthorization> {
  const owner = authorization?.account;
  if (owner?.type !== "local") {
    throw new AuthorizationRequiredError({ address, because: "only a local account can sign one here" });
  }
  return signMortiseAuthorization(client, { owner, entryPointVersion: entryPoint.version });
}
