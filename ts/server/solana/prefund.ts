import { AccountRole, type Address, address } from "@solana/kit";
import { findNonceAccount } from "./nonces.js";
import { programs, toTransferData } from "./programs.js";
import { readInnerPayments } from "./rent.js";
import type { SolanaNode } from "./SolanaNode.js";
import { simulate } from "./simulate.js";
import { type Resolved, rebuild } from "./transactions.js";

/** Gives a wallet the rent of the accounts that programs will create at its expense. */
export async function prefund(node: SolanaNode, sponsored: Resolved, wallet: Address) {
  // Without lamports the wallet would fail at its first account. This copy, with plenty, is never signed.
  const trial = withTransfer(sponsored, wallet, (await node.getBalance(sponsored.feePayer)) / 2n);
  let lamports = 0n;
  for (const { source, space, lamports: paid } of readInnerPayments(await simulate(node, trial), trial)) {
    if (source !== wallet || space === undefined) continue;
    const rent = await node.getRent(space);
    // biome-ignore lint/complexity/useMathMinMax: Math.min takes no bigint.
    lamports += paid < rent ? paid : rent;
  }
  return { lamports, sponsored: lamports > 0n ? withTransfer(sponsored, wallet, lamports) : sponsored };
}

function withTransfer(sponsored: Resolved, wallet: Address, lamports: bigint): Resolved {
  const { feePayer, instructions } = sponsored;
  const transfer = {
    programAddress: address(programs.system),
    accounts: [
      { address: feePayer, role: AccountRole.WRITABLE_SIGNER },
      { address: wallet, role: AccountRole.WRITABLE },
    ],
    data: toTransferData(lamports),
  };
  // A nonce counts only if its instruction is the first.
  return rebuild(sponsored, feePayer, instructions.toSpliced(findNonceAccount(instructions) ? 1 : 0, 0, transfer));
}
