import type { BundlerActions, SmartAccount } from "viem/account-abstraction";
import type { DecodeOptions } from "./decodeRevertReason.js";
import { toMortiseError } from "./toMortiseError.js";

export type MortiseActions<account extends SmartAccount | undefined = SmartAccount | undefined> = Pick<
  BundlerActions<account>,
  "estimateUserOperationGas" | "prepareUserOperation" | "sendUserOperation" | "waitForUserOperationReceipt"
>;

type Action = (parameters: never) => Promise<unknown>;

/**
 * Makes a bundler client's actions throw `MortiseError`s.
 *
 * @example
 * const bundlerClient = createBundlerClient({ client, transport: http(bundlerUrl) }).extend(mortiseActions());
 */
export function mortiseActions(options: DecodeOptions = {}) {
  function explaining<action extends Action>(action: action): action {
    return ((parameters) =>
      action(parameters).catch((error: unknown) => {
        throw toMortiseError(error, options);
      })) as action;
  }

  // Generic in the whole client: inferring its account through viem's signatures takes the compiler minutes.
  return <client extends Record<keyof MortiseActions, Action>>(client: client): Pick<client, keyof MortiseActions> => ({
    estimateUserOperationGas: explaining(client.estimateUserOperationGas),
    prepareUserOperation: explaining(client.prepareUserOperation),
    sendUserOperation: explaining(client.sendUserOperation),
    waitForUserOperationReceipt: explaining(client.waitForUserOperationReceipt),
  });
}
