import type { Address, Hex } from "viem";
import type { RpcUserOperation, UserOperation } from "viem/account-abstraction";

export type UnsignedOperation = Omit<UserOperation<"0.7">, "signature" | "authorization">;

/** As a bundler is sent it. */
export type StoredOperation = RpcUserOperation<"0.7">;

export type StoredCall = { to: Address; data: Hex; value: Hex };

export type Authorization = { address: Address; chainId: number; nonce: number };

export type SignedAuthorization = Authorization & { r: Hex; s: Hex; yParity: number };

export type Deployment = { factory: Address; factoryData: Hex };

/** The operation's signature is `prefix`, the signer's own bytes, then `suffix`. */
export type Frame = { prefix: Hex; suffix: Hex };

/** Why a call has status 400 or 500. */
export interface Failure {
  code: string;
  message: string;
  reason?: string | undefined;
  fault: string;
  nextStep: string;
}

/** In the form of EIP-5792, but of the operation alone. */
export interface Receipt {
  status: "0x0" | "0x1";
  logs: { address: Address; data: Hex; topics: Hex[] }[];
  blockHash: Hex;
  blockNumber: Hex;
  gasUsed: Hex;
  transactionHash: Hex;
}

/** What the chain shows to have become of a call's nonce. */
export type Outcome =
  | { status: 200; receipts: [Receipt] }
  | { status: 500; receipts: [Receipt]; error: Failure }
  | { status: 400; replacedBy?: Hex; error: Failure };
