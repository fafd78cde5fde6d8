import { type Address, getAddress, isAddressEqual } from "viem";
import type { Call } from "../account/calls.js";
import type { CompiledSession, SessionLeaf } from "./compilePermissions.js";
import { SessionError } from "./errors.js";
import { type FullCall, matchCall, selectorOf } from "./matchCall.js";
import { assetOf, nativeAsset } from "./parsePermissions.js";
import type { PermissionType } from "./permissions.js";
import { nameProtectedTarget } from "./protectedTargets.js";

export type Allowance = {
  rule: PermissionType;
  /** A token, address zero for the native coin, or address one for gas. */
  asset: Address;
  /** What can be spent now: the lesser of what is left in total and in this period. */
  left: bigint;
  isUnlimited: boolean;
  /** When the next period starts, in seconds since 1970. */
  renewsAtSec: number | undefined;
};

export type CallPlan = {
  /** The leaves to prove, in order. */
  leaves: readonly SessionLeaf[];
  /** The one call's data is the operation's `callData`, with no `execute` around it. */
  isAccountFunction: boolean;
};

const code = "SESSION_CALL_NOT_ALLOWED";

/**
 * Picks a leaf for each call, or throws a `SessionError`.
 *
 * @param allowances If given, the calls must together stay within them.
 */
export function planCalls(
  session: CompiledSession,
  calls: readonly Call[],
  allowances: readonly Allowance[] = [],
): CallPlan {
  const root = session.leaves.find(({ permission }) => permission.type === "root");
  if (root) return { leaves: [root], isAccountFunction: false };

  const fullCalls = calls.map(({ to, value = 0n, data = "0x" }) => ({ to: getAddress(to), value, data }));
  const [first] = fullCalls;
  if (!first) throw new SessionError("A session's operation needs at least one call.", { code });
  const accountFunction = fullCalls.length === 1 && findAccountFunction(session, first);
  if (accountFunction) return { leaves: [accountFunction], isAccountFunction: true };

  const spending = new Map<Address, bigint>();
  const spend = (asset: Address, amount: bigint) => spending.set(asset, (spending.get(asset) ?? 0n) + amount);
  const leaves = fullCalls.map((call, index) => {
    const { leaf, tokenAmount } = pickLeaf(session, call, `Call ${index} to ${call.to}`, allowances);
    spend(nativeAsset, call.value);
    spend(call.to, tokenAmount);
    return leaf;
  });
  for (const allowance of allowances) assertWithin(allowance, spending.get(allowance.asset) ?? 0n);
  return { leaves, isAccountFunction: false };
}

export function assertWithin({ rule, asset, left, renewsAtSec }: Allowance, amount: bigint): void {
  if (amount <= left) return;
  const unit = rule === "erc20-token-transfer" ? `units of ${asset}` : "wei";
  const period = renewsAtSec === undefined ? "" : ` Its next period starts at ${renewsAtSec}.`;
  throw new SessionError(`The operation needs ${amount} ${unit}, but \`${rule}\` has ${left} left.${period}`, {
    code: "SESSION_LIMIT_EXCEEDED",
    rule,
    asset,
    amount,
    left,
  });
}

function findAccountFunction({ account, leaves }: CompiledSession, { to, value, data }: FullCall) {
  if (!account || !isAddressEqual(to, account) || value !== 0n) return undefined;
  return leaves.find((leaf) => leaf.permission.type === "account-functions" && leaf.data === selectorOf(data));
}

function pickLeaf(session: CompiledSession, call: FullCall, subject: string, allowances: readonly Allowance[]) {
  const name = nameProtectedTarget(call.to, session.account);
  if (name) throw new SessionError(`${subject} is refused: a session may not call ${name}.`, { code });

  let error: SessionError | undefined;
  for (const leaf of session.leaves) {
    const verdict = matchCall(session, leaf, call);
    if (!verdict) continue;
    if (verdict.refusal === undefined) return { leaf, tokenAmount: verdict.tokenAmount };
    const [rule, asset] = [leaf.permission.type, assetOf(leaf.permission)];
    const left = allowances.find((allowance) => allowance.asset === asset)?.left;
    const rest = left === undefined ? "" : ` It has ${left} left.`;
    error ??= new SessionError(`${subject} is refused: \`${rule}\` ${verdict.refusal}.${rest}`, {
      code,
      rule,
      asset,
      left,
    });
  }
  throw error ?? new SessionError(`${subject} is refused: no permission covers it.`, { code });
}
