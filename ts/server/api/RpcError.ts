import { errorCodes } from "../jsonRpc/messages.js";

/** From JSON-RPC 2.0, EIP-1474 and EIP-5792. */
export const rpcCodes = {
  ...errorCodes,
  parse: -32700,
  invalidParams: -32602,
  internal: -32603,
  /** The request is well formed, and cannot be done. `data.code` says why. */
  refused: -32000,
  unavailable: -32002,
  unauthorized: 4100,
  unsupportedCapability: 5700,
  unsupportedChain: 5710,
  unknownCallId: 5730,
} as const;

/** An error that is meant for the caller's eyes. */
export class RpcError extends Error {
  override name = "RpcError";

  constructor(
    readonly code: number,
    message: string,
    readonly data?: unknown,
  ) {
    super(message);
  }
}
