import type { Address, Hash, Hex } from "viem";
import { getAccountDomain, signErc7739 } from "../account/erc7739.js";
import { hashSignable, type Signable } from "../signers/signable.js";
import { signEcdsa, type WalletContext } from "./context.js";
import { ensure } from "./replies.js";

/**
 * Signs `signable` for the account, provided that this gives the server's `digest`. An EOA signs it as it is, and an
 * owner its ERC-7739 form. `wrapped` is the signature with what ERC-7739 appends to it.
 */
export async function signAsAccount(
  context: WalletContext,
  { account, signable, digest }: { account: Address; signable: Signable; digest: Hash },
): Promise<{ signature: Hex; wrapped: Hex }> {
  if (account === context.key.address && hashSignable(signable) === digest) {
    const signature = await signEcdsa(context, signable);
    return { signature, wrapped: signature };
  }
  let signature: Hex = "0x";
  const wrapped = await signErc7739(signable, getAccountDomain(account, context.chainId), async (bound) => {
    ensure(hashSignable(bound) === digest, "digest", "asks for a signature of something else");
    signature = await signEcdsa(context, bound);
    return signature;
  });
  return { signature, wrapped };
}
