import type { Address } from "viem";
import type { MortiseEntryPointVersion, PaymasterPermit } from "../../sdk/index.js";
import type { ServedChain } from "../chains/connectChain.js";

export interface SponsorshipRequest {
  chain: ServedChain;
  entryPointVersion: MortiseEntryPointVersion;
  /** The first that accepts pays. */
  policyIds: string[];
  webhookData?: string | undefined;
  /** With this, the account pays in a token. */
  erc20?: { tokenAddress: Address; maxTokenAmount?: bigint; permit?: PaymasterPermit } | undefined;
}

/** The most that the account pays. For a sponsored operation that is nothing, of the zero address. */
export interface FeePayment {
  sponsored: boolean;
  tokenAddress: Address;
  maxAmount: bigint;
}
