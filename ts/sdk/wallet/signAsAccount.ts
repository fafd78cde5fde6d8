import type { Address, Hash, Hex } from "viem";
import { getAccountDomain, signErc7739 } from "../account/erc7739.js";
import { hashSignable, type Signable } from "../signers/signable.js";
import type { WalletContext } from "./context.js";
import { ensure } from "./replies.js";
import type { KeySignature } from "./types.js";

/**
 * Signs `signable` for the account, provided that this gives the server's `digest`. An EOA signs it as it is, and an
 * owner or a passkey its ERC-7739 form. `wrapped` is the signature with what ERC-7739 appends to it.
 */
export async function signAsAccount(
  context: WalletContext,
  { account, signable, digest }: { account: Address; signable: Signable; digest: Hash },
): Promise<{ signed: KeySignature; wrapped: Hex }> {
  let signed: KeySignature = { signature: "0x" };
  async function sign(bound: Signable): Promise<Hex> {
    ensure(hashSignable(bound) === digest, "digest", "asks for a signature of something else");
    const { encoded, ...signature } = await context.key.sign(bound);
    signed = signature;
    return encoded;
  }
  const isPlain = account === context.key.address && hashSignable(signable) === digest;
  const wrapped = await (isPlain
    ? sign(signable)
    : signErc7739(signable, getAccountDomain(account, context.chainId), sign));
  return { signed, wrapped };
}
