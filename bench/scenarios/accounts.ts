import { zeroAddress } from "viem";
import { type Call, keyFor } from "../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../test/peers/operations.js";
import type { Senders, Setting } from "./scenario.js";

export const EMPTY_CALL: Call = { to: zeroAddress };

export async function undeployedAccount({ client, accountOf, seed }: Setting): Promise<Senders> {
  const owner = keyFor(`owner ${seed}`);
  const account = await accountOf(owner);
  // The impostor holds the owner's EIP-7702 authorization, so that only the operation's signature is wrong.
  const { signAuthorization, address } = owner;
  const impostor = await accountOf({ ...keyFor(`stranger ${seed}`), address, signAuthorization });
  await fundDeposit(client, account.address, account.entryPoint?.address);
  return { account, impostor };
}

/** The deploying operation is also the nonce key's first use, which costs a fresh storage slot. */
export async function deployedAccount(setting: Setting): Promise<Senders> {
  const senders = await undeployedAccount(setting);
  await sendOperation(setting.client, senders.account, [EMPTY_CALL]);
  return senders;
}
