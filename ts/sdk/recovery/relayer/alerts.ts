import type { Address, Hash, Hex, TypedDataDefinition } from "viem";
import type { EmailModule } from "../email/module.js";
import type { RecoveryOwner } from "../newOwner.js";

export type RecoveryAlert = {
  id: string;
  channel: "email" | "webhook";
  /** Shortened, since a later owner of the account can list it. */
  target: string;
  /** An email is told nothing until its code is confirmed. */
  status: "unconfirmed" | "active";
};

/** What a webhook is sent. Times are the chain's, in Unix seconds. */
export type RecoveryNotice = {
  type: "recovery.requested" | "recovery.started" | "recovery.cancelled" | "recovery.completed";
  chainId: number;
  account: Address;
  module: "social" | EmailModule;
  /** Where the account calls `cancelRecovery()`. */
  moduleAddress: Address;
  transactionHash: Hash;
  blockNumber: number;
  /** Of the email modules' notices, only `recovery.requested` has it. Match the others by `recoveryHash`. */
  newOwner?: RecoveryOwner;
  oldOwner?: Address;
  recoveryHash?: Hash;
  /** From when anyone can complete the recovery. */
  executeAfter?: number;
};

export type RecoveryAlertOrder = {
  chainId: number;
  account: Address;
  action: "add email" | "add webhook" | "list" | "remove";
  /** The address or URL to add, the id to remove, or nothing. */
  target: string;
  /** 32 random bytes. */
  nonce: Hex;
  /** In Unix seconds, at most an hour ahead. */
  expiresAt: number;
};

/** What an account signs to manage its alerts. A server takes each signature once. */
export function getRecoveryAlertTypedData(order: RecoveryAlertOrder): TypedDataDefinition {
  const { chainId, account, action, target, nonce, expiresAt } = order;
  return {
    domain: { name: "Mortise recovery alerts", version: "1", chainId },
    types: {
      ManageAlerts: [
        { name: "account", type: "address" },
        { name: "action", type: "string" },
        { name: "target", type: "string" },
        { name: "nonce", type: "bytes32" },
        { name: "expiresAt", type: "uint256" },
      ],
    },
    primaryType: "ManageAlerts",
    message: { account, action, target, nonce, expiresAt: BigInt(expiresAt) },
  };
}
