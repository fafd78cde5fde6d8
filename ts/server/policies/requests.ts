export interface ScreenRequest {
  policyId: string;
  chain: string;
  sender: string;
  /** Every account that the operation calls. Undefined if its calls cannot be decoded, which is refused. */
  targets?: string[];
  /** The token in which the sender pays. Undefined if the operator bears the cost. */
  token?: string;
}

export interface ReserveRequest extends ScreenRequest {
  /** The worst case, in the chain's smallest unit. */
  cost: bigint;
  /** The same in billionths of a dollar. A policy with a cap in dollars refuses a request without it. */
  costUsd?: bigint;
  /** Shared by approvals of which at most one can land, such as `entryPoint:sender:nonce`. */
  slot: string;
  /** What the chain will know the operation by, such as its hash. It must commit to the slot and the cost. */
  reference: string;
  /** The last second of the chain's clock at which it can land. No later than the policy's `latestExpiry`. */
  expiresAt: number;
  /** Passed to the policy's webhook, if it has one. */
  webhook: { data?: string; subject: unknown };
}

export interface Settlement {
  chain: string;
  reference: string;
  /** What was really paid, whether the operation succeeded or reverted. */
  cost: bigint;
}
