import type { Address, Hex } from "viem";
import { CliError } from "../../CliError.js";
import type { LocalClients } from "../../chain/localClients.js";

/** Sends a transaction and waits until it has succeeded. `purpose` completes "The transaction that …". */
export type Transact = (purpose: string, call: { to: Address; data?: Hex; value?: bigint }) => Promise<void>;

/** Anvil's estimate is exact, and a Uniswap pool writes more if the block falls in a later second than the estimate. */
const spareGas = 100_000n;

/** The wallet client has one nonce, so its transactions take turns. */
export function toTransact({ publicClient, walletClient }: LocalClients): Transact {
  let last: Promise<unknown> = Promise.resolve();
  return async (purpose, call) => {
    const sending = last.then(async () => {
      const estimate = await publicClient.estimateGas({ ...call, account: walletClient.account.address });
      return walletClient.sendTransaction({ ...call, gas: estimate + spareGas });
    });
    last = sending.catch(() => {});
    const { status } = await publicClient.waitForTransactionReceipt({ hash: await sending, timeout: 60_000 });
    if (status !== "success") throw new CliError(`The transaction that ${purpose} reverted.`);
  };
}
