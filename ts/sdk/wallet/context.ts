import { type Address, getAddress, type Hex } from "viem";
import { assertNonZeroAddress } from "../errors/assertions.js";
import { CannotSignError } from "../errors/base.js";
import type { Key } from "../signers/key.js";
import type { Signable } from "../signers/signable.js";
import type { Request } from "./transport.js";

/** What every action of the wallet client works with. */
export type WalletContext = {
  request: Request;
  chainId: number;
  key: Key;
  account: Address | undefined;
  policyId: string | undefined;
  tokenPaymaster: Address | undefined;
  maxCost: bigint | undefined;
};

export function resolveAccount(context: WalletContext, account = context.account ?? context.key.address): Address {
  assertNonZeroAddress("account", account);
  return getAddress(account);
}

export async function signEcdsa({ key }: WalletContext, signable: Signable): Promise<Hex> {
  const { signature, isEcdsa } = await key.sign(signable);
  if (!isEcdsa) throw new CannotSignError(`The wallet API takes a key's own signature, and ${key.address} gave none.`);
  return signature;
}
