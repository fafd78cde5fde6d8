import type { Address, Client, ContractErrorName } from "viem";
import type { dcaExtensionAbi } from "../../bindings/abis.js";
import type { ContractCall } from "../account/calls.js";
import { formatTime } from "../errors/formatTime.js";
import {
  checkCall,
  type Explanation,
  type Explanations,
  lookUp,
  quote,
  RefusalError,
  toRefusal,
} from "../errors/refusals.js";
import { type OracleError, toOracleError } from "../oracle/errors.js";
import { planStatuses } from "./status.js";

export type DcaErrorCode =
  | "DCA_TOO_EARLY"
  | "DCA_NOT_SET_UP"
  | "DCA_NO_PLAN"
  | "DCA_WRONG_STATUS"
  | "DCA_TIP_TOO_HIGH"
  | "DCA_BELOW_MINIMUM"
  | "DCA_CANNOT_PAY"
  | "DCA_UNSUPPORTED_TOKEN"
  | "DCA_INVALID_TERMS"
  | "DCA_REFUSED";

/** The extension, or the swap that it ordered, refused a call. */
export class DcaError extends RefusalError<DcaErrorCode> {
  override name = "DcaError";
}

const explanations = {
  PlanNotDue: ([id, time]) => ({
    code: "DCA_TOO_EARLY",
    message: `It is too early: plan ${id} can run from ${formatTime(time)}.`,
    possibleAt: Number(time),
  }),
  ExecutorNotInstalled: ([account]) => ({
    code: "DCA_NOT_SET_UP",
    message: `${account} has not installed the DCA extension.`,
  }),
  WrongPlanStatus: ([id, status]) =>
    status === 0
      ? { code: "DCA_NO_PLAN", message: `The account has no plan ${id}. Removing the extension ends its plans.` }
      : { code: "DCA_WRONG_STATUS", message: `Plan ${id} is ${planStatuses[Number(status)]}.` },
  TipAboveCap: ([tip, maxTip]) => ({
    code: "DCA_TIP_TOO_HIGH",
    message: `The runner asks a tip of ${tip}, and the plan pays at most ${maxTip}.`,
  }),
  SwapReturnedTooLittle: ([received, minimum]) => ({
    code: "DCA_BELOW_MINIMUM",
    message: `The account would receive ${received}, and the plan's minimum is ${minimum}.`,
  }),
  TransferRefused: ([token]) => ({ code: "DCA_CANNOT_PAY", message: `${token} refused to pay the tip.` }),
  SwapSpentTooMuch: ([spent, amountIn]) => ({
    code: "DCA_UNSUPPORTED_TOKEN",
    message: `Selling ${amountIn} would cost the account ${spent}. A token that takes a fee cannot be sold.`,
  }),
  UnusableDecimals: ([token]) => ({
    code: "DCA_UNSUPPORTED_TOKEN",
    message: `${token} states no decimals, or more than 36, so an oracle cannot price it. Use a fixed minimum.`,
  }),
  PlanEndsTooSoon: ([end]) => ({
    code: "DCA_INVALID_TERMS",
    message: `The plan's end, ${formatTime(end)}, has passed or is not after its start.`,
  }),
  NotAContract: ([target]) => ({
    code: "DCA_INVALID_TERMS",
    message: `The route names ${target}, which has no code on this chain.`,
  }),
  ProtectedTarget: ([target]) => ({
    code: "DCA_INVALID_TERMS",
    message: `The route names ${target}, which is the account, one of its modules or an EntryPoint.`,
  }),
} satisfies Explanations<DcaErrorCode, ContractErrorName<typeof dcaExtensionAbi>>;

/** Uniswap reverts with these strings. */
const uniswapExplanations = new Map<string, Explanation<DcaErrorCode>>([
  ["Too little received", { code: "DCA_BELOW_MINIMUM", message: "The pool would give less than the plan's minimum." }],
  [
    "STF",
    { code: "DCA_CANNOT_PAY", message: "The router could not take the sold token. Check the account's balance." },
  ],
  [
    "IIA",
    { code: "DCA_UNSUPPORTED_TOKEN", message: "The pool got too little. A token that takes a fee cannot be sold." },
  ],
]);

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toDcaError(error: unknown): DcaError | OracleError | undefined {
  return (
    toOracleError(error) ??
    toRefusal(
      error,
      DcaError,
      (reason) =>
        lookUp<DcaErrorCode>(explanations, reason) ??
        uniswapExplanations.get(reason.message) ??
        quote("DCA_REFUSED", reason),
    )
  );
}

/** Tries a call without sending it, and throws a `DcaError` or an `OracleError` if it would revert. */
export function checkDcaCall(client: Client, call: ContractCall & { from: Address }): Promise<void> {
  const message = "The call reverted without a reason. Check the router's kind, and that every pool exists.";
  return checkCall(client, call, toDcaError, (cause) => new DcaError({ code: "DCA_REFUSED", message }, cause));
}
