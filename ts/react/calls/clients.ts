import type { Address } from "viem";
import type { MortiseWalletClient } from "../../sdk/wallet/createMortiseWalletClient.js";
import type { MortiseConfig } from "../config/createConfig.js";

/** From `useSmartAccountClient`, or any Mortise wallet client. Without one, a hook acts for the open account. */
export type ClientArg = { client?: MortiseWalletClient | { account: { address: Address } } | undefined };

export function isWalletClient(client: ClientArg["client"]): client is MortiseWalletClient {
  return client !== undefined && "sendPreparedCalls" in client;
}

export function toWalletClient(config: MortiseConfig, client: ClientArg["client"]): MortiseWalletClient {
  return isWalletClient(client) ? client : config.getWalletClient(client?.account.address);
}
