import type { Address } from "viem";
import { InvalidArgumentError } from "../../sdk/errors/base.js";
import type { MortiseWalletClient } from "../../sdk/wallet/createMortiseWalletClient.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { NotSignedInError } from "../config/errors.js";
import type { CallsParameters } from "./send.js";

type AccountClient = { account: { address: Address }; paymasterContext?: unknown };

/** From `useSmartAccountClient`, or any Mortise wallet client. Without one, a hook acts for the open account. */
export type ClientArg = { client?: MortiseWalletClient | AccountClient | undefined };

export function isWalletClient(client: ClientArg["client"]): client is MortiseWalletClient {
  return client !== undefined && "sendPreparedCalls" in client;
}

/** A client that is still loading may be another account's, so the open account must not stand in for it. */
export function readClient(config: MortiseConfig, args: ClientArg): ClientArg["client"] {
  if (args.client || !("client" in args)) return args.client;
  if (!config.getState().user) throw new NotSignedInError();
  throw new InvalidArgumentError("client", "is undefined. Wait until it has loaded, or leave it out.");
}

export function toWalletClient(config: MortiseConfig, client: ClientArg["client"]): MortiseWalletClient {
  return isWalletClient(client) ? client : config.getWalletClient(client?.account.address);
}

/** Calls that name no policy get that of the client from `useSmartAccountClient`. */
export function withClientPolicy(client: ClientArg["client"], parameters: CallsParameters): CallsParameters {
  if (isWalletClient(client)) return parameters;
  const { policyId } = (client?.paymasterContext ?? {}) as { policyId?: string };
  const service = parameters.capabilities?.paymasterService;
  if (!policyId || service === false || service?.policyId || service?.policyIds) return parameters;
  return { ...parameters, capabilities: { ...parameters.capabilities, paymasterService: { ...service, policyId } } };
}
