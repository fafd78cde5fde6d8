import type { Address, Hash, Hex, RpcStateOverride, SignedAuthorization } from "viem";
import type { UserOperation } from "viem/account-abstraction";
import type { Call } from "../account/calls.js";
import type { OperationGas } from "../paymasters/charge.js";
import type { Session } from "../sessions/session.js";

/** What `grantPermissions` returns. It survives `JSON.stringify`, and holds no private key. */
export type WalletPermissions = { context: Hex; session: Session };

export type TokenGas = {
  tokenAddress: Address;
  /** The most that the operation may be charged. */
  maxTokenAmount: bigint;
  /** Where the paymaster's allowance is under `below`, the signer permits it `amount`. */
  preOpSettings?: { autoPermit: { below: bigint; amount: bigint } } | undefined;
};

export type PaymasterService = {
  /** Defaults to the client's. */
  policyId?: string | undefined;
  /** The first that accepts is used. */
  policyIds?: readonly string[] | undefined;
  webhookData?: string | undefined;
  erc20?: TokenGas | undefined;
};

export type WalletCapabilities = {
  /** `false` makes the account pay although the client has a policy. */
  paymasterService?: PaymasterService | false | undefined;
  permissions?: WalletPermissions | undefined;
  /** A lane below 2^31. Calls in different lanes do not wait for each other. */
  nonceOverride?: { nonceKey: bigint } | undefined;
  gasParamsOverride?: { [name in keyof OperationGas | "maxPriorityFeePerGas"]?: bigint | { multiplier: number } };
  stateOverride?: RpcStateOverride | undefined;
  experimental_dataSuffix?: { value: Hex } | undefined;
};

export type PrepareCallsParameters = {
  calls: readonly Call[];
  /** Defaults to the session's account, then the client's, then the signer's own. */
  account?: Address | undefined;
  capabilities?: WalletCapabilities | undefined;
  /** An id of your own, of 1 to 256 bytes but not 64. The server refuses other calls with the same. */
  callId?: Hex | undefined;
  /** Takes a lane of its own. */
  parallel?: boolean | undefined;
  /** The most wei that the account may pay for gas itself. Defaults to the client's. */
  maxCost?: bigint | undefined;
};

/** What the caller asked for, with the defaults filled in. Every reply is held against it. */
export type CallsRequest = {
  account: Address;
  calls: readonly Call[];
  capabilities: WalletCapabilities;
  maxCost: bigint | undefined;
  callId?: Hex | undefined;
  replaces?: { id: Hex; nonce: bigint } | undefined;
};

export type Operation = Omit<UserOperation<"0.7">, "signature" | "authorization">;

/** Who pays for gas, and at most how much. Without `tokenAddress`, `maxAmount` is in wei. */
export type FeePayment = { sponsored: boolean; tokenAddress?: Address; maxAmount: bigint };

export type PreparedCalls = {
  request: CallsRequest;
  userOperation: Operation;
  /** The operation's hash, as computed here. */
  hash: Hash;
  /** Present if the signer's EOA has yet to delegate. */
  authorization?: { address: Address; chainId: number; nonce: number } | undefined;
  feePayment: FeePayment;
};

/** A key's 65 bytes, or a passkey's `r ‖ s` with the bytes that its authenticator signed. */
export type KeySignature = { signature: Hex; webauthn?: { authenticatorData: Hex; clientDataJSON: Hex } | undefined };

export type SignedCalls = Omit<PreparedCalls, "authorization"> &
  KeySignature & {
    authorization?: SignedAuthorization | undefined;
  };

/** `speedUp` and `cancel` take it, so that they need not ask the server what was sent. */
export type SentCalls = { id: Hex; hash: Hash; nonce: bigint; request: CallsRequest };
