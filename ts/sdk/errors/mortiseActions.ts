import type { Chain, Client, Transport } from "viem";
import type { BundlerActions, SmartAccount } from "viem/account-abstraction";
import type { DecodeOptions } from "./decodeRevertReason.js";
import { toMortiseError } from "./toMortiseError.js";

export type MortiseActions<account extends SmartAccount | undefined = SmartAccount | undefined> = Pick<
  BundlerActions<account>,
  "estimateUserOperationGas" | "prepareUserOperation" | "sendUserOperation" | "waitForUserOperationReceipt"
>;

/**
 * Makes a bundler client's actions throw `MortiseError`s.
 *
 * @example
 * const bundlerClient = createBundlerClient({ client, transport: http(bundlerUrl) }).extend(mortiseActions());
 */
export function mortiseActions(options: DecodeOptions = {}) {
  function explaining<action extends (parameters: never) => Promise<unknown>>(action: action): action {
    return ((parameters) =>
      action(parameters).catch((error: unknown) => {
        throw toMortiseError(error, options);
      })) as action;
  }

  return <account extends SmartAccount | undefined>(
    client: Client<Transport, Chain | undefined, account> & MortiseActions<account>,
  ): MortiseActions<account> => ({
    estimateUserOperationGas: explaining(client.estimateUserOperationGas),
    prepareUserOperation: explaining(client.prepareUserOperation),
    sendUserOperation: explaining(client.sendUserOperation),
    waitForUserOperationReceipt: explaining(client.waitForUserOperationReceipt),
  });
}
