import { type Address, type Client, getAddress, isAddressEqual } from "viem";
import { getBlock } from "viem/actions";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../../sdk/account/calls.js";
import { MortiseError } from "../../sdk/errors/base.js";
import { checkSocialRecoveryCall, SocialRecoveryError } from "../../sdk/recovery/social/errors.js";
import {
  toConfirmSocialRecoveryCall,
  toExecuteSocialRecoveryCall,
  toFinalizeSocialRecoveryCall,
} from "../../sdk/recovery/social/request.js";
import { getSocialRecovery, getSocialRecoveryApprovers } from "../../sdk/recovery/social/state.js";
import { formatRecoveryOwner, isSameOwner, type NewKey, parseNewKey } from "./newKey.js";

/** What wallet guardians are asked to approve. It holds no secret, and lapses when the recovery nonce moves. */
export type ApprovalRequest = { chainId: number; account: Address; newOwner: NewKey; nonce: bigint };

export type WalletProgress = {
  kind: "wallet";
  /** "approved": enough guardians agree, and the delay has yet to be started. */
  status: "voting" | "approved" | "waiting" | "ready" | "cancelled";
  approvals: number;
  threshold: number;
  /** In seconds. */
  delay: number;
  readyAt: number | undefined;
  /** Who approved is known only until the delay begins. */
  guardians: { id: Address; hasApproved: boolean }[];
  request: ApprovalRequest;
};

/** The query of a link for guardians. */
export function formatApprovalRequest({ chainId, account, newOwner, nonce }: ApprovalRequest): string {
  const fields = { chain: String(chainId), account, key: formatRecoveryOwner(newOwner), nonce: String(nonce) };
  return new URLSearchParams(fields).toString();
}

/** Undefined for a link that was cut short or changed. */
export function parseApprovalRequest(query: string | URLSearchParams): ApprovalRequest | undefined {
  const { chain = "", account = "", key = "", nonce = "" } = Object.fromEntries(new URLSearchParams(query));
  if (!/^\d{1,15}$/.test(chain) || !/^\d{1,20}$/.test(nonce)) return undefined;
  try {
    return { chainId: Number(chain), account: getAddress(account), newOwner: parseNewKey(key), nonce: BigInt(nonce) };
  } catch {
    return undefined;
  }
}

export async function readWalletProgress(client: Client, request: ApprovalRequest): Promise<WalletProgress> {
  // In this order, a delay that begins between the reads is seen as begun, and not as approvals that were lost.
  const approvers = await getSocialRecoveryApprovers(client, request);
  const [state, { timestamp }] = await Promise.all([getSocialRecovery(client, request), getBlock(client)]);
  const { threshold, pending } = state;
  const guardians = state.guardians.map((id) => ({ id, hasApproved: approvers.includes(id) }));
  const common = { kind: "wallet", threshold, delay: state.gracePeriod, guardians, request } as const;

  if (pending && isSameOwner(pending.newOwner, request.newOwner)) {
    const { approvals, executeAfter: readyAt } = pending;
    return { ...common, status: timestamp >= readyAt ? "ready" : "waiting", approvals, readyAt };
  }
  if (state.nonce !== request.nonce || guardians.length === 0) {
    return { ...common, status: "cancelled", approvals: 0, readyAt: undefined };
  }
  const approvals = approvers.length;
  return { ...common, status: approvals >= threshold ? "approved" : "voting", approvals, readyAt: undefined };
}

/** For the guardian's account to send. The approval that meets the threshold also starts the delay. */
export async function getApproveCall(
  client: Client,
  request: ApprovalRequest,
  guardian: Address,
): Promise<ContractCall> {
  // The call itself counts at whatever nonce the account has, so a cancelled request must be refused here.
  const { status, guardians } = await readWalletProgress(client, request);
  if (status !== "voting" && status !== "approved") {
    throw new MortiseError("This request takes no more approvals.", { code: "RECOVERY_REQUEST_LAPSED" });
  }
  if (!guardians.some(({ id }) => isAddressEqual(id, guardian))) {
    throw new MortiseError("Your account is not a guardian of this one.", { code: "RECOVERY_INVALID_APPROVAL" });
  }

  const approval = { request: { ...request, module: addresses.socialRecovery }, guardian };
  const starting = toConfirmSocialRecoveryCall({ ...approval, execute: true });
  try {
    await checkSocialRecoveryCall(client, { ...starting, from: guardian });
    return starting;
  } catch (error) {
    const code = error instanceof SocialRecoveryError && error.code;
    if (code !== "RECOVERY_BELOW_THRESHOLD" && code !== "RECOVERY_ALREADY_PENDING") throw error;
    return toConfirmSocialRecoveryCall(approval);
  }
}

/** For anyone to send: starts the delay of an approved request, or completes a ready one. */
export async function getAdvanceCall(client: Client, { status, request }: WalletProgress): Promise<ContractCall> {
  const call =
    status === "approved"
      ? toExecuteSocialRecoveryCall({ request: { ...request, module: addresses.socialRecovery } })
      : toFinalizeSocialRecoveryCall(request);
  await checkSocialRecoveryCall(client, call);
  return call;
}
