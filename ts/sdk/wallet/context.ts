import { type Address, getAddress, type Hash } from "viem";
import { assertNonZeroAddress } from "../errors/assertions.js";
import type { WalletKey } from "./signer.js";
import type { Request } from "./transport.js";
import type { KeySignature } from "./types.js";

/** What every action of the wallet client works with. */
export type WalletContext = {
  request: Request;
  chainId: number;
  key: WalletKey;
  account: Address | undefined;
  policyId: string | undefined;
  tokenPaymaster: Address | undefined;
  stakedFactory: Address | undefined;
  maxCost: bigint | undefined;
  /** What the client keeps between actions. */
  memory: { lastPermit?: { digest: Hash; signed: KeySignature } };
};

export function resolveAccount(context: WalletContext, account = context.account ?? context.key.ownAccount): Address {
  assertNonZeroAddress("account", account);
  return getAddress(account);
}
