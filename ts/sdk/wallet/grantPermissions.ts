import { type Address, concat, getAddress, type Hex, hashTypedData, numberToHex } from "viem";
import { assertNonZeroAddress, assertTime } from "../errors/assertions.js";
import { CannotSignError } from "../errors/base.js";
import { compilePermissions } from "../sessions/compilePermissions.js";
import { parsePermissions } from "../sessions/parsePermissions.js";
import type { Permission } from "../sessions/permissions.js";
import { toGrantTypedData, type UnsignedSession } from "../sessions/session.js";
import { resolveAccount, type WalletContext } from "./context.js";
import { checkCreation } from "./factory.js";
import { ensure, hashSignatureRequest, readReply, type SignatureRequest } from "./replies.js";
import type { WalletPermissions } from "./types.js";

export type WalletGrantParameters = {
  account?: Address | undefined;
  /** The session's key. Only its address is used. */
  key: Address | { address: Address };
  /** The session's last second, since 1970. */
  expirySec: number;
  permissions: readonly Permission[];
};

type Reply = { sessionId: Hex; signatureRequest: SignatureRequest; session: UnsignedSession };

/** Compiles the permissions here. From the server come only the salt, the periods' start and the chain's counters. */
export async function grantPermissions(
  context: WalletContext,
  parameters: WalletGrantParameters,
): Promise<WalletPermissions> {
  if (context.key.passkey) {
    throw new CannotSignError("The wallet API takes no grant from a passkey. Use the SDK's `grantPermissions`.");
  }
  const { chainId } = context;
  const { expirySec } = parameters;
  const account = resolveAccount(context, parameters.account);
  const key = typeof parameters.key === "object" ? parameters.key?.address : parameters.key;
  assertNonZeroAddress("key", key);
  assertTime("expirySec", expirySec);
  const permissions = parsePermissions(parameters.permissions, account);

  const reply = await context.request<Reply>("wallet_createSession", {
    account,
    chainId: numberToHex(chainId),
    expirySec,
    key: { type: "secp256k1", publicKey: key },
    permissions,
  });
  const { session, typedData } = readReply(() => {
    const { salt, periodsStartSec, epoch, nonce, entryPointVersion, factory, factoryData } = reply.session;
    if (factory) checkCreation(context, account, factory, factoryData);
    const policy = { account, key: getAddress(key), permissions, expirySec, salt, periodsStartSec };
    const session: UnsignedSession = {
      ...policy,
      id: compilePermissions(policy).id,
      chainId,
      entryPointVersion,
      epoch,
      nonce,
      ...(factory && { factory, factoryData }),
    };
    const typedData = toGrantTypedData(session);
    const isSame = hashTypedData(typedData) === hashSignatureRequest(reply.signatureRequest);
    ensure(isSame, "grant", "grants something other than these permissions to this key");
    return { session, typedData };
  });
  const { signature } = await context.key.sign({ type: "typedData", typedData });
  return { context: concat(["0x00", session.id, signature]), session: { ...session, signature } };
}
