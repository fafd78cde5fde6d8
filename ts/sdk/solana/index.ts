import { createRequest } from "../wallet/transport.js";

export type RequestFeePayerParameters = {
  policyId: string;
  /** The whole transaction in base64, legacy or version 0. */
  serializedTransaction: string;
  /** Gives the transaction's own fee payer the rent of accounts that programs create at its expense. */
  prefundRent?: boolean | undefined;
  webhookData?: string | undefined;
};

export type FeePayerReply = {
  /** Signed by the fee payer, in base64. */
  serializedTransaction: string;
  estimatedFeeLamports: number;
  /** Includes `prefundLamports`. */
  estimatedRentLamports: number;
  prefundLamports?: number;
  simulationSlot?: number;
  usesDurableNonce: boolean;
  lastValidBlockHeight?: number;
};

export type SolanaFeePayer = { address: string; chains: string[] };

export type CreateFeePayerClientParameters = {
  url: string;
  apiKey: string;
  /** In milliseconds. Defaults to 30,000. */
  timeout?: number | undefined;
};

/** A Mortise server's Solana fee payer. A refusal is a `WalletApiError`. */
export function createFeePayerClient({ timeout = 30_000, ...server }: CreateFeePayerClientParameters) {
  const request = createRequest({ ...server, timeout });
  return {
    getFeePayer: () => request<SolanaFeePayer>("mortise_getSolanaFeePayer"),
    requestFeePayer: (parameters: RequestFeePayerParameters) =>
      request<FeePayerReply>("alchemy_requestFeePayer", parameters),
  };
}
