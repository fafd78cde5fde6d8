import type { RpcRequestError } from "viem";
import { toMortiseError, UserOperationError } from "../../../sdk/index.js";
import { rpcCodes } from "../../api/RpcError.js";
import { toFailure } from "./failures.js";
import type { Failure } from "./types.js";

export interface Refusal {
  /**
   * - `invalid`: the operation could not be included as the chain stands.
   * - `contested`: another operation has its nonce, or is deploying or delegating its account.
   * - `declined`: the bundler does not want it, as when its fees are low. It may hold an earlier copy all the same.
   */
  result: "invalid" | "contested" | "declined";
  failure: Failure;
}

/** ERC-7769 keeps these codes for verdicts on an operation. */
const isVerdict = (code: number) => code === rpcCodes.invalidParams || (code <= -32500 && code >= -32521);

/** Returns nothing for an error that is about the bundler itself. */
export function readRefusal(answer: RpcRequestError): Refusal | undefined {
  const error = toMortiseError(answer);
  if (!(error instanceof UserOperationError)) return undefined;
  const { code } = error;
  const words = answer.details;
  const isUnexplained = code === "REQUEST_REJECTED" || code === "UNKNOWN";
  if (isUnexplained && !isVerdict(answer.code)) return undefined;

  // Bundlers report conflicts in their own pool under the EntryPoint's codes, so only the wording tells them apart.
  const isAboutPool = code === "AA10" || code === "AA25";
  const failure = toFailure(error, isUnexplained || isAboutPool ? words : undefined);
  if (code === "AA10") return { result: /mempool|in-?flight/i.test(words) ? "contested" : "invalid", failure };
  if (code === "AA25") return { result: /bump|underpriced/i.test(words) ? "declined" : "contested", failure };
  return { result: isUnexplained && !/authorization/i.test(words) ? "declined" : "invalid", failure };
}
