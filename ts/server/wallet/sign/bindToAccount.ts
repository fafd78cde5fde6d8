import { getAccountDomain, signErc7739 } from "../../../sdk/account/erc7739.js";
import type { Passkey, Signable } from "../../../sdk/index.js";
import { getEcdsaStub } from "../../../sdk/signers/ecdsa.js";
import { findRoot, toSignaturePrefix } from "../accounts/findRoot.js";
import type { WalletAccount } from "../accounts/resolveAccount.js";
import { type Frame, toFrame } from "./signatures.js";
import type { SignerId } from "./signers.js";

/** Whether the account's own key signs for it. Such a signature verifies both before and after a delegation. */
export function signsPlainly(
  { address, owner, needsDelegation }: WalletAccount,
  passkey: Passkey | undefined,
): boolean {
  return !passkey && (needsDelegation || owner === address);
}

/** Who must sign what, so that the account accepts the framed result as its signature of `original`. */
export async function bindToAccount(
  account: WalletAccount,
  original: Signable,
  passkey: Passkey | undefined,
): Promise<{ signer: SignerId; signable: Signable; frame: Frame }> {
  const { address, chain } = account;
  if (signsPlainly(account, passkey))
    return { signer: address, signable: original, frame: { prefix: "0x", suffix: "0x" } };

  const root = await findRoot(account, passkey);
  let signable = original;
  const encoded = await signErc7739(original, getAccountDomain(address, chain.id), async (bound) => {
    signable = bound;
    return getEcdsaStub();
  });
  // ERC-7739 only appends, and what it appends does not depend on the signature.
  return { signer: root.signer, signable, frame: { prefix: toSignaturePrefix(root), suffix: toFrame(encoded).suffix } };
}
