import type { Address, Hex } from "viem";
import {
  createMortiseWalletClient,
  type MortiseWalletClient,
  type MortiseWalletClientConfig,
} from "../../sdk/wallet/createMortiseWalletClient.js";
import type { CallsStatus } from "../../sdk/wallet/status.js";

/** A status in EIP-5792's own terms, where 100 is pending. */
export type NumericCallsStatus = Omit<CallsStatus, "status"> & { status: number };

export type SmartWalletClient = Omit<MortiseWalletClient, "account" | "getCallsStatus"> & {
  account: Address;
  getCallsStatus(parameters: { id: Hex }): Promise<CallsStatus>;
  getCallsStatus(id: Hex): Promise<NumericCallsStatus>;
};

/** A wallet client that needs no `requestAccount`, and signs nothing once `assertCurrent` says that its user has left. */
export function createSmartWalletClient(
  config: MortiseWalletClientConfig & { account: Address },
  assertCurrent: () => void,
): SmartWalletClient {
  const client = createMortiseWalletClient(config);
  let isRequested = false;

  function guard<action extends (...parameters: never[]) => Promise<unknown>>(action: action): action {
    return (async (...parameters) => {
      assertCurrent();
      // The server takes an address without code for an EOA, unless it was requested as an account.
      if (!isRequested) await client.requestAccount();
      isRequested = true;
      assertCurrent();
      return action(...parameters);
    }) as action;
  }

  async function getCallsStatus(subject: Hex | { id: Hex }) {
    if (typeof subject !== "string") return client.getCallsStatus(subject);
    const status = await client.getCallsStatus({ id: subject });
    return { ...status, status: status.statusCode };
  }

  return {
    ...client,
    account: config.account,
    getCallsStatus: getCallsStatus as SmartWalletClient["getCallsStatus"],
    prepareCalls: guard(client.prepareCalls),
    signPreparedCalls: guard(client.signPreparedCalls),
    sendCalls: guard(client.sendCalls),
    speedUp: guard(client.speedUp),
    cancel: guard(client.cancel),
    grantPermissions: guard(client.grantPermissions),
    signMessage: guard(client.signMessage),
    signTypedData: guard(client.signTypedData),
  };
}
