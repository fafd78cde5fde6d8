import type { Address } from "viem";

/** Who pays the network: the operator, the account in the chain's currency, or the account in a token. */
export type FeeChoice = "sponsored" | "native" | Address;

/** In whole tokens. The allowance is the larger so that not every payment needs a new permit. */
export const tokenFeeLimits = { fee: 50n, allowance: 100n };

/** `spare` is what the account will still hold of the token after the payment. */
export function toTokenGas(tokenAddress: Address, decimals: number, spare: bigint) {
  const unit = 10n ** BigInt(decimals);
  const ceiling = tokenFeeLimits.fee * unit;
  const maxTokenAmount = spare < ceiling ? spare : ceiling;
  const autoPermit = { below: maxTokenAmount, amount: tokenFeeLimits.allowance * unit };
  return { tokenAddress, maxTokenAmount, preOpSettings: { autoPermit } };
}
