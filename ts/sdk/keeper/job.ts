import type { Address, Hash, Hex } from "viem";

export const keeperJobKinds = ["payment", "dca", "strategy"] as const;
export const keeperJobStatuses = ["scheduled", "waiting", "running", "failing", "paused", "ended"] as const;

export type KeeperJobKind = (typeof keeperJobKinds)[number];
export type KeeperJobStatus = (typeof keeperJobStatuses)[number];

/** What the keeper last saw. Times are the chain's, in Unix seconds. */
export type KeeperJob = {
  id: string;
  chainId: number;
  kind: KeeperJobKind;
  /** The account that pays or swaps. */
  account: Address;
  /** The request's or the plan's id, or the strategy's nonce, in 32 bytes. */
  reference: Hex;
  status: KeeperJobStatus;
  /** Why it waits, fails, is paused or has ended. It may quote a contract, so show it as text. */
  reason?: string | undefined;
  dueAt?: number | undefined;
  /** When the keeper looks at it next. */
  checkAt?: number | undefined;
  /** In a row. */
  failures: number;
  /** Of the keeper's latest transaction for it. */
  transactionHash?: Hash | undefined;
};
