import { concat, hashTypedData, hexToBigInt } from "viem";
import { frameSignature } from "../../../sdk/account/framing.js";
import { getValidationState } from "../../../sdk/account/getValidationState.js";
import {
  encodeSessionSignature,
  getSessionState,
  toGrantInstall,
  toGrantTypedData,
  toSessionAccount,
} from "../../../sdk/index.js";
import { assertGasWithin, assertUsable } from "../../../sdk/sessions/checkOperation.js";
import { sessionValidator } from "../../../sdk/sessions/getSessionState.js";
import { compileSession } from "../../../sdk/sessions/session.js";
import { toSessionOrigin } from "../../../sdk/sessions/toSessionOrigin.js";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { Database } from "../../database/Database.js";
import { requireOwner, type WalletAccount } from "../accounts/resolveAccount.js";
import { unsupported } from "../capabilities.js";
import { type Authority, assertLane, type Intent } from "../prepare/authority.js";
import { requireSignature, toFrame } from "../sign/signatures.js";
import { findSession, type Permissions } from "./findSession.js";

/** Throws the SDK's `SessionError` unless the session may make these calls now. */
export async function asSession(
  db: Database,
  account: WalletAccount,
  permissions: Permissions,
  { calls, lane, dataSuffix }: Intent,
): Promise<Authority> {
  assertLane(lane, 31);
  const { client } = account.chain;
  const session = await findSession(db, account, permissions);
  if (account.needsDelegation) {
    const message = `${account.address} has yet to delegate, which a session cannot do. Send any calls as the owner first.`;
    throw new RpcError(rpcCodes.refused, message, { code: "AUTHORIZATION_REQUIRED" });
  }
  const state = await getSessionState(client, session);
  assertUsable(session, state);
  if (state.status === "pending") {
    if (dataSuffix !== "0x")
      throw unsupported("experimental_dataSuffix", "A session's first operation ends in its grant.");
    const due = { name: "The grant", digest: hashTypedData(toGrantTypedData(session)), signer: requireOwner(account) };
    session.signature = await requireSignature(session.signature, due);
  }

  const sessionAccount = await toSessionAccount({ client, session, key: state.key });
  const [callData, nonce, validation] = await Promise.all([
    sessionAccount.encodeCalls(calls),
    sessionAccount.getNonce({ key: lane }),
    getValidationState(client, {
      account: toSessionOrigin(client, session),
      signer: { nonceKey: hexToBigInt(sessionValidator.address) << 32n },
      deferredInstall: { ...toGrantInstall(session), signature: session.signature },
    }),
  ]);
  const stub = encodeSessionSignature(compileSession(session), {
    calls,
    time: state.time,
    keySignature: getEcdsaStub(),
  });
  return {
    signer: state.key,
    nonce,
    callData: concat([callData, dataSuffix]),
    frame: toFrame(frameSignature(stub, validation)),
    signs: "message",
    assertAffordable: (operation) => assertGasWithin(state, operation),
  };
}
