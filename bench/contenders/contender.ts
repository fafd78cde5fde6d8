import type { PrivateKeyAccount } from "viem";
import type { AnvilClient } from "../../test/peers/client.js";
import type { OperationSender } from "../../test/peers/operations.js";

/** Gives an owner's account, deployed or not. */
export type AccountOf = (owner: PrivateKeyAccount) => Promise<OperationSender>;

/** An account implementation under measurement. */
export type Contender = {
  name: string;
  deploy(client: AnvilClient): Promise<AccountOf>;
};
