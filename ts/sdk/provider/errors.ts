import { listCauses } from "../errors/causes.js";

/** From EIP-1193, EIP-1474 and EIP-5792. 4902 is the wallets' custom, and 1013 a `CloseEvent`'s. */
export const providerCodes = {
  userRejected: 4001,
  unauthorized: 4100,
  unsupportedMethod: 4200,
  disconnected: 4900,
  chainDisconnected: 4901,
  unknownChain: 4902,
  unsupportedCapability: 5700,
  unsupportedChain: 5710,
  duplicateId: 5720,
  unknownId: 5730,
  tryAgainLater: 1013,
  rejected: -32003,
  limitExceeded: -32005,
  invalidRequest: -32600,
  methodNotFound: -32601,
  invalidParams: -32602,
  internal: -32603,
} as const;

/** What every request rejects with. For a failure of Mortise's own, `data.code` is its stable code. */
export class ProviderRpcError extends Error {
  override name = "ProviderRpcError";
  readonly code: number;
  readonly details: string;
  readonly data: unknown;

  constructor(code: number, message: string, { data, cause }: { data?: unknown; cause?: unknown } = {}) {
    super(message, { cause });
    this.code = code;
    this.details = message;
    this.data = data;
  }
}

const codesByOwnCode: Record<string, number> = {
  INVALID_ARGUMENT: providerCodes.invalidParams,
  PASSKEY_DECLINED: providerCodes.userRejected,
  UNAUTHORIZED: providerCodes.unauthorized,
  NOT_SIGNED_IN: providerCodes.unauthorized,
  MFA_REQUIRED: providerCodes.unauthorized,
  NO_OWNER: providerCodes.unauthorized,
  NOT_AN_OWNER: providerCodes.unauthorized,
  UNREACHABLE: providerCodes.disconnected,
  RATE_LIMITED: providerCodes.limitExceeded,
  SERVER_ERROR: providerCodes.internal,
  UNTRUSTED_REPLY: providerCodes.internal,
  // These calls may still land, so they must not read as rejected.
  CALLS_TIMEOUT: providerCodes.internal,
};

type Failure = Partial<Record<"shortMessage" | "message" | "reason" | "fault" | "nextStep" | "id", string>> & {
  code?: unknown;
  rpcCode?: number;
};

export function toProviderError(error: unknown): ProviderRpcError {
  if (error instanceof ProviderRpcError) return error;
  const { code, rpcCode = 0, shortMessage, message, reason, fault, nextStep, id } = (error ?? {}) as Failure;
  const text = shortMessage ?? message ?? String(error);
  // The signer may be another wallet, whose user said no.
  if (listCauses(error).some((cause) => cause.code === providerCodes.userRejected)) {
    return new ProviderRpcError(providerCodes.userRejected, text, { cause: error });
  }
  if (typeof code !== "string") return new ProviderRpcError(providerCodes.internal, text, { cause: error });
  const isOfEip5792 = rpcCode >= 5700 && rpcCode <= 5760;
  const data = { code, reason, fault, nextStep, id };
  return new ProviderRpcError(isOfEip5792 ? rpcCode : (codesByOwnCode[code] ?? providerCodes.rejected), text, {
    data,
    cause: error,
  });
}

export function ensureParams(condition: unknown, message: string): asserts condition {
  if (!condition) throw new ProviderRpcError(providerCodes.invalidParams, message);
}
