import { BaseError } from "viem";
import { listCauses } from "../../sdk/errors/causes.js";
import { InvalidArgumentError, toMortiseError, UserOperationError } from "../../sdk/index.js";
import { UnavailableError } from "../chains/UnavailableError.js";
import { RpcError, rpcCodes } from "./RpcError.js";

/** What the caller is told of an error, or undefined if it is a fault of ours. */
export function toRpcError(error: unknown): RpcError | undefined {
  const causes = listCauses(error);
  const ours = causes.find((cause) => cause instanceof RpcError);
  if (ours) return ours;
  const unavailable = UnavailableError.findIn(error);
  if (unavailable) return new RpcError(rpcCodes.unavailable, unavailable.message, { code: "UNREACHABLE" });
  if (!(error instanceof BaseError)) return undefined;

  const explained = toMortiseError(error);
  const { code, shortMessage } = explained;
  if (explained instanceof InvalidArgumentError) return new RpcError(rpcCodes.invalidParams, shortMessage, { code });
  if (!(explained instanceof UserOperationError)) {
    return new RpcError(rpcCodes.refused, [shortMessage, ...(explained.metaMessages ?? [])].join(" "), { code });
  }
  if (code === "UNKNOWN") return undefined;

  const { fault, nextStep } = explained;
  const reason = explained.reason?.message ?? (code === "REQUEST_REJECTED" ? error.details : undefined);
  const message = [shortMessage, reason && `Reason: ${reason}`].filter(Boolean).join(" ");
  return new RpcError(rpcCodes.refused, message, { code, reason, fault, nextStep });
}
