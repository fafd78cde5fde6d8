import { type Hex, isHex, UserRejectedRequestError } from "viem";
import { MortiseError } from "./base.js";
import { type Cause, findRevertData, listCauses } from "./causes.js";
import { type DecodeOptions, decodeRevertReason, type RevertReason } from "./decodeRevertReason.js";
import { type EntryPointCode, entryPointCodes } from "./entryPointCodes.js";
import { UserOperationError, type UserOperationErrorCode } from "./userOperationError.js";

/** From ERC-7769. */
const bundlerRpcCodes = {
  executionReverted: -32521,
  outOfTimeRange: -32503,
  invalidSignature: -32507,
  paymaster: [-32501, -32508],
};

type Failure = { code: UserOperationErrorCode; reason?: RevertReason | undefined };

const codeByErrorName = new Map<unknown, UserOperationErrorCode>([
  ["WaitForUserOperationReceiptTimeoutError", "RECEIPT_TIMEOUT"],
  ["ContractFunctionZeroDataError", "EXECUTION_REVERTED"],
  ["RpcRequestError", "REQUEST_REJECTED"],
  ["HttpRequestError", "UNREACHABLE"],
  ["WebSocketRequestError", "UNREACHABLE"],
  ["SocketClosedError", "UNREACHABLE"],
  ["TimeoutError", "UNREACHABLE"],
]);

/**
 * Explains anything thrown by viem's bundler client, or by a call to the EntryPoint's `handleOps`. A `MortiseError`
 * comes back as it is, and everything else as a `UserOperationError`.
 */
export function toMortiseError(error: unknown, options: DecodeOptions = {}): MortiseError {
  const causes = listCauses(error);
  const ours = causes.find((cause) => cause instanceof MortiseError);
  if (ours) return ours;

  const { code, reason } = diagnose(causes, options);
  return new UserOperationError(code, { reason, cause: error instanceof Error ? error : new Error(String(error)) });
}

function diagnose(causes: Cause[], options: DecodeOptions): Failure {
  // Outer messages quote the request, so only the innermost one is the server's own word.
  const innermost = causes.at(-1);
  const text = String(innermost?.details ?? innermost?.message ?? "");
  const data = findRevertData(causes[0]);
  const hasRpcCode = (code: number) => causes.some((cause) => cause.code === code);

  if (hasRpcCode(UserRejectedRequestError.code)) return { code: "USER_REJECTED" };
  if (hasRpcCode(bundlerRpcCodes.executionReverted)) {
    const revertData = data ?? findBytes(text);
    return { code: "EXECUTION_REVERTED", reason: revertData && decodeRevertReason(revertData, options) };
  }

  const reason = data && decodeRevertReason(data, options);
  if (reason?.name === "FailedOp" || reason?.name === "FailedOpWithRevert") {
    const [, message, inner = "0x"] = reason.args ?? [];
    return parseEntryPointMessage(`${message} ${inner}`, options) ?? { code: "UNKNOWN", reason };
  }
  const failure = parseEntryPointMessage(text, options);
  if (failure) return { code: failure.code, reason: failure.reason ?? reason };
  // A bundler may check validity windows itself, and then does not say whose it was.
  if (hasRpcCode(bundlerRpcCodes.outOfTimeRange)) return { code: "OUT_OF_TIME_RANGE" };
  // Alto's safe mode names no EntryPoint code, and gives the paymaster's signature this code too.
  if (hasRpcCode(bundlerRpcCodes.invalidSignature)) return { code: /paymasterData/.test(text) ? "AA34" : "AA24" };
  if (bundlerRpcCodes.paymaster.some(hasRpcCode)) return { code: "PAYMASTER_REJECTED", reason };
  if (reason) return { code: "EXECUTION_REVERTED", reason };

  return { code: causes.map(({ name }) => codeByErrorName.get(name)).find(Boolean) ?? "UNKNOWN" };
}

function findBytes(text: string): Hex | undefined {
  return text.match(/\b0x(?:[0-9a-f]{2})*\b/i)?.[0] as Hex | undefined;
}

/** Bundlers put the inner reason after "AA23 reverted" or "AA33 reverted", as revert data or already as text. */
function parseEntryPointMessage(text: string, options: DecodeOptions): Failure | undefined {
  const [, found = "", rest = ""] = text.match(/\b(AA\d\d)\b(.*)/s) ?? [];
  // Alto's simulation keeps this code of EntryPoint 0.6, for what the later ones report in an event.
  const code = found === "AA50" ? "POST_OP_REVERTED" : found in entryPointCodes && (found as EntryPointCode);
  if (!code) return undefined;

  const inner = rest.match(/^ (?:(?:postOp )?reverted(?: \(or OOG\))?|EIP7702 sender init failed):?(.*)/s)?.[1]?.trim();
  if (!inner) return { code };
  return { code, reason: isHex(inner) ? decodeRevertReason(inner, options) : { message: inner } };
}
