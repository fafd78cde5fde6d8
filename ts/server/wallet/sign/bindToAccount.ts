import { type Address, concat, zeroAddress } from "viem";
import { getAccountDomain, signErc7739 } from "../../../sdk/account/erc7739.js";
import type { Signable } from "../../../sdk/index.js";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { requireOwner, type WalletAccount } from "../accounts/resolveAccount.js";
import { type Frame, toFrame } from "./signatures.js";

/** Whether the account's own key signs for it. Such a signature verifies both before and after a delegation. */
export function signsPlainly({ address, owner, needsDelegation }: WalletAccount): boolean {
  return needsDelegation || owner === address;
}

/** Who must sign what, so that the account accepts the framed result as its signature of `original`. */
export async function bindToAccount(
  account: WalletAccount,
  original: Signable,
): Promise<{ signer: Address; signable: Signable; frame: Frame }> {
  const { address, chain } = account;
  if (signsPlainly(account)) return { signer: address, signable: original, frame: { prefix: "0x", suffix: "0x" } };

  let signable = original;
  const encoded = await signErc7739(original, getAccountDomain(address, chain.id), async (bound) => {
    signable = bound;
    return getEcdsaStub();
  });
  // The zero address selects the built-in owner.
  return { signer: requireOwner(account), signable, frame: toFrame(concat([zeroAddress, encoded])) };
}
