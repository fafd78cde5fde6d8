import { RpcError, rpcCodes } from "../api/RpcError.js";

type Code =
  | "SOLANA_NOT_SET_UP"
  | "FEE_PAYER_MISUSED"
  | "FEE_PAYER_UNDERFUNDED"
  | "RENT_ABOVE_MINIMUM"
  | "ALREADY_SIGNED"
  | "TRANSACTION_TOO_LARGE"
  | "TRANSACTION_EXPIRED"
  | "SIMULATION_FAILED";

/** A refusal that is not a policy's. */
export function refusal(code: Code, message: string, details?: object): RpcError {
  return new RpcError(rpcCodes.refused, message, { code, ...details });
}

export function invalidTransaction(problem: string): RpcError {
  return new RpcError(rpcCodes.invalidParams, `params.0.serializedTransaction: ${problem}`);
}
