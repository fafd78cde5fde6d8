import { z } from "zod";
import { RpcError, rpcCodes } from "../../api/RpcError.js";
import type { SendRequest } from "./sendRequest.js";

/** Clients repeat these when they send. They took effect in the preparation, which can no longer change. */
const settled = new Set([
  "eip7702Auth",
  "experimental_dataSuffix",
  "gasParamsOverride",
  "nonceOverride",
  "passkey",
  "paymasterService",
  "permissions",
  "stakedFactory",
  "stateOverride",
]);

const optional = z.object({ optional: z.literal(true) });

export function checkCapabilities({ capabilities, operation }: SendRequest): void {
  for (const [name, value] of Object.entries(capabilities)) {
    if (optional.safeParse(value).success) continue;
    if (!settled.has(name)) {
      throw new RpcError(rpcCodes.unsupportedCapability, `The capability ${name} is not supported.`);
    }
    if (name === "paymasterService" && !operation.paymaster) {
      const message = "This operation has no paymaster, so its account would pay. Prepare it with paymasterService.";
      throw new RpcError(rpcCodes.unsupportedCapability, message);
    }
  }
}
