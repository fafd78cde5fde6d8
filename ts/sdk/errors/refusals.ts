import { type Address, type Client, parseAbi } from "viem";
import { call } from "viem/actions";
import type { Call } from "../account/calls.js";
import { assertDeployed } from "./assertions.js";
import { MortiseError } from "./base.js";
import { findRevertData, listCauses } from "./causes.js";
import { decodeRevertReason, type RevertReason } from "./decodeRevertReason.js";
import { toMortiseError } from "./toMortiseError.js";
import { UserOperationError } from "./userOperationError.js";

export type Explanation<code extends string> = { code: code; message: string; possibleAt?: number };

/** A sentence for some of a contract's errors, made from the error's arguments. */
export type Explanations<code extends string, errorName extends string = string> = Partial<
  Record<errorName, (args: readonly unknown[]) => Explanation<code>>
>;

export type CallToCheck = Call & { from?: Address | undefined };

/** A contract refused a call, or would. */
export class RefusalError<code extends string> extends MortiseError<code> {
  /** The Unix second from which waiting alone lets the call through. */
  readonly possibleAt: number | undefined;

  constructor({ code, message, possibleAt }: Explanation<code>, cause?: unknown) {
    super(message, { code, cause: cause instanceof Error ? cause : undefined });
    this.possibleAt = possibleAt;
  }
}

type RefusalClass<code extends string, refusal> = new (explanation: Explanation<code>, cause?: unknown) => refusal;

const foreignErrors = parseAbi([
  // Safe7579 reverts with this in place of the reason of a call that it made.
  "error ExecutionFailed()",
  // ERC-6093
  "error ERC20InsufficientBalance(address sender, uint256 balance, uint256 needed)",
]);

/**
 * Finds the revert in an error from a transaction, a call or an operation, and puts it in `explain`'s words. An error
 * that is a `Refusal` already comes back as it is.
 */
export function toRefusal<code extends string, refusal>(
  error: unknown,
  Refusal: RefusalClass<code, refusal>,
  explain: (reason: RevertReason) => Explanation<code> | undefined,
): refusal | undefined {
  const explained = listCauses(error).find((cause) => cause instanceof Refusal);
  if (explained) return explained as refusal;
  const reason = findRevertReason(error);
  const explanation = reason && explain(reason);
  return explanation && new Refusal(explanation, error);
}

export function lookUp<code extends string>(
  explanations: Explanations<code>,
  { name = "", args = [] }: RevertReason,
): Explanation<code> | undefined {
  return Object.hasOwn(explanations, name) ? explanations[name]?.(args) : undefined;
}

/** For a revert that has no sentence of its own. */
export function quote<code extends string>(code: code, { name, args = [], message }: RevertReason): Explanation<code> {
  if (name === "ERC20InsufficientBalance") return { code, message: `${args[0]} does not hold enough of the token.` };
  return name === "ExecutionFailed"
    ? { code, message: "A call that the account made failed, and the account does not pass on its reason." }
    : { code, message: `The call reverted with ${message}.` };
}

/** On an idle chain the latest block lags: it may be in a period that has ended, or before a price was signed. */
export function callPending(client: Client, { to, data, value, from }: CallToCheck) {
  return call(client, { to, data, value, account: from, blockTag: "pending", batch: false });
}

/** Tries a call without sending it. A failure of the connection says nothing about the call, and is thrown as it is. */
export async function checkCall(
  client: Client,
  request: CallToCheck,
  toError: (error: unknown) => Error | undefined,
  toSilentError: (cause: unknown) => Error,
): Promise<void> {
  await assertDeployed(client, "The call's target", request.to);
  try {
    await callPending(client, request);
  } catch (error) {
    throw toError(error) ?? (hasFailedInEvm(error) ? toSilentError(error) : error);
  }
}

/** Whether a call reverted or ran out of gas, as opposed to failing on the way. */
export function hasFailedInEvm(error: unknown): boolean {
  return (
    findRevertData(error) !== undefined ||
    listCauses(error).some(
      ({ name, details }) => name === "ExecutionRevertedError" || /out ?of ?gas/i.test(String(details)),
    )
  );
}

function findRevertReason(error: unknown): RevertReason | undefined {
  // A bundler may put the revert in its message, and the EntryPoint wraps that of a validation.
  const failure = toMortiseError(error);
  const reason = failure instanceof UserOperationError ? failure.reason : undefined;
  if (reason?.name) return reason;
  const data = reason ? reason.data : findRevertData(error);
  return data ? decodeRevertReason(data, { abi: foreignErrors }) : reason;
}
