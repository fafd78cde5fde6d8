import type { Address, Hash } from "viem";

export type ActivityItem = {
  id: string;
  /** In seconds, by the chain's clock. */
  time: number;
  blockNumber: bigint;
  /** `setup` changes the account or one of Mortise's modules, and `call` is any other operation that moved nothing. */
  kind: "sent" | "received" | "call" | "setup";
  /** An `amount` without a token is of the chain's own coin. */
  token?: Address | undefined;
  amount?: bigint | undefined;
  counterparty?: Address | undefined;
  status: "success" | "failure";
  /** Missing where only a change of balance shows that the coin moved. */
  transactionHash?: Hash | undefined;
  /** What the operation paid for gas, if that was in a listed token. */
  fee?: { token: Address; amount: bigint } | undefined;
  /** An operation without calls, such as a cancellation. */
  isEmpty?: boolean | undefined;
};

/** An item before its block's time is known. `position` orders the items of one block. */
export type Finding = Omit<ActivityItem, "time"> & { position: number };
