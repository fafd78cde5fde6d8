import { type Address, type Client, zeroAddress } from "viem";
import { readContract } from "viem/actions";
import { mortiseAccountAbi, sessionKeyValidatorAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { getAccountReader } from "../account/getAccountReader.js";
import { getTime } from "../account/getTime.js";
import { packModuleEntity } from "../configuration/moduleEntity.js";
import type { SessionLimit } from "./compilePermissions.js";
import { packLimit, unlimited } from "./limit.js";
import type { Allowance } from "./planCalls.js";
import { compileSession, type Session } from "./session.js";
import { toSessionOrigin } from "./toSessionOrigin.js";

export type SessionState = {
  /** A `pending` session is signed and usable, but the chain has not seen it yet. */
  status: "pending" | "active" | "expired" | "revoked";
  /** The key that signs for it now. */
  key: Address;
  /** Nothing is left of a session that has ended. */
  allowances: readonly Allowance[];
  /** The time, from the latest block, for which `allowances` hold. */
  time: number;
};

export const sessionValidator = { address: addresses.sessionKeyValidator, abi: sessionKeyValidatorAbi } as const;

/** Reads whether a session can be used, and what it has left. */
export async function getSessionState(client: Client, session: Session): Promise<SessionState> {
  const { id, limits, periodsStartSec, expirySec } = compileSession(session);
  const { account } = session;
  const { reader } = await getAccountReader(toSessionOrigin(client, session));
  const [{ blockTime, now }, stored, epoch, nonce] = await Promise.all([
    getTime(client),
    readContract(client, { ...sessionValidator, functionName: "getSession", args: [account, id] }),
    readContract(client, { ...sessionValidator, functionName: "epochOf", args: [account] }),
    readContract(client, {
      ...reader,
      abi: mortiseAccountAbi,
      functionName: "getDeferredInstallNonce",
      args: [packModuleEntity({ address: sessionValidator.address })],
    }),
  ]);
  const isPending = !stored.enabled;
  const isRevoked = stored.revoked || (isPending && (epoch !== BigInt(session.epoch) || nonce !== session.nonce));
  const hasEnded = isRevoked || now > expirySec;
  // This node may be behind the one that the grant was made with.
  const time = Math.max(blockTime, periodsStartSec);

  async function getAllowance(limit: SessionLimit): Promise<Allowance> {
    const { rule, asset, total, period } = limit;
    if (hasEnded) return { rule, asset, left: 0n, isUnlimited: false, renewsAtSec: undefined };
    const index = period && Math.floor((time - periodsStartSec) / period);
    const args = [account, id, asset, packLimit(limit), BigInt(index)] as const;
    return {
      rule,
      asset,
      left: await readContract(client, { ...sessionValidator, functionName: "getAmountLeft", args }),
      isUnlimited: total === unlimited && period === 0,
      renewsAtSec: period ? periodsStartSec + (index + 1) * period : undefined,
    };
  }

  return {
    status: isRevoked ? "revoked" : hasEnded ? "expired" : isPending ? "pending" : "active",
    key: stored.key === zeroAddress ? session.key : stored.key,
    allowances: await Promise.all(limits.map(getAllowance)),
    time,
  };
}
