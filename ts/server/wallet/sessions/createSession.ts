import { z } from "zod";
import { type Permission, prepareGrant, toMortiseAccount } from "../../../sdk/index.js";
import { address, chainId } from "../../api/fields.js";
import type { Caller } from "../../api/Methods.js";
import type { Backend } from "../../backend.js";
import { takeQuota } from "../accounts/quota.js";
import { requireOwner, resolveAccount } from "../accounts/resolveAccount.js";
import { unsupported } from "../capabilities.js";
import { toSignatureRequest } from "../sign/signatures.js";
import { walletSessions } from "./tables.js";

/** The latest expiry that clients can write, in the year 2286. */
const never = 9_999_999_999;

export const sessionRequest = z.object({
  account: address,
  chainId,
  expirySec: z.int().min(0).max(never, "must be in seconds, not milliseconds").default(never),
  key: z.object({ type: z.enum(["secp256k1", "ecdsa", "contract"]), publicKey: address }),
  // The SDK checks each of them, and names the member at fault.
  permissions: z.array(z.looseObject({ type: z.string() })).max(64),
});

export async function createSession(backend: Backend, request: z.output<typeof sessionRequest>, caller: Caller) {
  const chain = backend.chains.get(request.chainId);
  if (request.key.type === "contract") {
    throw unsupported("key.type contract", "Calls are sent with a key's own signature. Grant it through the SDK.");
  }
  const account = await resolveAccount(backend.db, chain, request.account);
  const { address, needsDelegation, undeployed, contracts } = account;
  const owner = requireOwner(account);
  const origin = needsDelegation ? { owner: address, eip7702: true } : { owner, address, salt: undeployed?.salt };
  const { session, typedData } = await prepareGrant(
    await toMortiseAccount({ client: chain.client, entryPointVersion: contracts.entryPoint.version, ...origin }),
    { key: request.key.publicKey, expirySec: request.expirySec, permissions: request.permissions as Permission[] },
  );

  await takeQuota(backend, caller.key);
  await backend.db.insert(walletSessions).values({ id: session.id, terms: session, expiresAt: session.expirySec });
  return {
    sessionId: session.id,
    chainId: BigInt(chain.id),
    signatureRequest: toSignatureRequest({ type: "typedData", typedData }),
    // Lets a client check that the policy's hash, which is all that the typed data shows of it, stands for what it asked.
    session,
  };
}
