import { type Address, type Client, erc20Abi } from "viem";
import { readContract, simulateCalls } from "viem/actions";
import { InvalidArgumentError } from "../errors/base.js";

const probeRecipient = "0x000000000000000000000000000000000000dEaD";

/**
 * Refuses a token whose transfers take more than they name, since the validator can count only what they name.
 * It has nothing to go on where the account holds none of the token, or the node lacks `eth_simulateV1`.
 */
export async function assertNoFeeOnTop(client: Client, account: Address, token: Address): Promise<void> {
  const transfer = await simulateTransfer(client, account, token).catch(() => undefined);
  if (!transfer || transfer.lost <= transfer.amount) return;
  throw new InvalidArgumentError(
    "permissions",
    `limits the token ${token}, which takes ${transfer.lost} from the account to transfer ${transfer.amount}. ` +
      "A session's limit would not hold. The `Allowlist` hook measures such fees.",
  );
}

async function simulateTransfer(client: Client, account: Address, token: Address) {
  const balanceOf = { abi: erc20Abi, functionName: "balanceOf", args: [account] } as const;
  const before = await readContract(client, { ...balanceOf, address: token });
  // Half leaves room for the fee.
  const amount = before / 2n;
  const { results } = await simulateCalls(client, {
    account,
    calls: [
      { to: token, abi: erc20Abi, functionName: "transfer", args: [probeRecipient, amount] },
      { ...balanceOf, to: token },
    ],
  });
  return { amount, lost: before - (results[1].result ?? before) };
}
