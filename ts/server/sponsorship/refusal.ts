import { RpcError, rpcCodes } from "../api/RpcError.js";

type Code =
  | "SPONSORSHIP_NOT_SET_UP"
  | "PAYMASTER_NOT_DEPLOYED"
  | "PAYMASTER_MISCONFIGURED"
  | "PAYMASTER_DEPOSIT_TOO_LOW"
  | "CHARGE_ABOVE_MAXIMUM";

/** A refusal that is not a policy's. */
export function refusal(code: Code, message: string): RpcError {
  return new RpcError(rpcCodes.refused, message, { code });
}
