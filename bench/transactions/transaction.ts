import type { Address } from "viem";
import { type AnvilClient, type Call, keyFor } from "../../test/peers/client.js";
import { fundDeposit, sendOperation } from "../../test/peers/operations.js";
import { toMortiseAccount } from "../../ts/sdk/index.js";

/** A module's function that someone other than the account sends, in a plain transaction. */
export type Transaction = {
  id: string;
  title: string;
  /** The most gas that it may use. */
  required?: number;
  /** Use no random value and no clock in the call, so that results repeat exactly. */
  prepare(client: AnvilClient): Promise<Call>;
};

/** A deployed account whose owner has sent the calls that `setUp` gives. */
export async function accountWith(client: AnvilClient, setUp: (account: Address) => Promise<Call[]> | Call[]) {
  const account = await toMortiseAccount({ client, owner: keyFor("owner") });
  await fundDeposit(client, account.address);
  for (const call of await setUp(account.address)) await sendOperation(client, account, [call]);
  return account;
}
