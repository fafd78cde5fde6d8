import type { Address, Client, ContractErrorName } from "viem";
import { call } from "viem/actions";
import type { dcaExtensionAbi } from "../../bindings/abis.js";
import { assertDeployed } from "../errors/assertions.js";
import { MortiseError } from "../errors/base.js";
import { findRevertData, listCauses } from "../errors/causes.js";
import { decodeRevertReason } from "../errors/decodeRevertReason.js";
import { UserOperationError } from "../errors/userOperationError.js";
import { type OracleError, toOracleError } from "../oracle/errors.js";
import type { DcaCall } from "./module.js";
import { planStatuses } from "./status.js";

export type DcaErrorCode =
  | "DCA_TOO_EARLY"
  | "DCA_NOT_INSTALLED"
  | "DCA_NO_PLAN"
  | "DCA_WRONG_STATUS"
  | "DCA_TIP_TOO_HIGH"
  | "DCA_BELOW_MINIMUM"
  | "DCA_CANNOT_PAY"
  | "DCA_UNSUPPORTED_TOKEN"
  | "DCA_INVALID_TERMS"
  | "DCA_REFUSED";

type Explanation = { code: DcaErrorCode; message: string; possibleAt?: number };

/** The extension, or the swap that it ordered, refused a call. */
export class DcaError extends MortiseError<DcaErrorCode> {
  override name = "DcaError";
  /** The Unix second from which the plan is due. */
  readonly possibleAt: number | undefined;

  constructor({ code, message, possibleAt }: Explanation, cause?: Error) {
    super(message, { code, cause });
    this.possibleAt = possibleAt;
  }
}

const explanations = {
  PlanNotDue: ([id, time]) => ({
    code: "DCA_TOO_EARLY",
    message: `It is too early: plan ${id} can run from ${toDate(time)}.`,
    possibleAt: Number(time),
  }),
  ExecutorNotInstalled: ([account]) => ({
    code: "DCA_NOT_INSTALLED",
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
    message: `The plan's end, ${toDate(end)}, has passed or is not after its start.`,
  }),
  NotAContract: ([target]) => ({
    code: "DCA_INVALID_TERMS",
    message: `The route names ${target}, which has no code on this chain.`,
  }),
  ProtectedTarget: ([target]) => ({
    code: "DCA_INVALID_TERMS",
    message: `The route names ${target}, which is the account, one of its modules or an EntryPoint.`,
  }),
} satisfies Partial<Record<ContractErrorName<typeof dcaExtensionAbi>, (args: readonly unknown[]) => Explanation>>;

/** Uniswap reverts with these strings. */
const uniswapExplanations = new Map<string, Explanation>([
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
  const data = findRevertData(error);
  const ofOperation = listCauses(error).find((cause) => cause instanceof UserOperationError)?.reason;
  const reason = ofOperation ?? (data && decodeRevertReason(data));
  if (!reason) return undefined;

  const { name = "", args = [], message } = reason;
  const cause = error instanceof Error ? error : undefined;
  const explanation = Object.hasOwn(explanations, name)
    ? explanations[name as keyof typeof explanations](args)
    : uniswapExplanations.get(message);
  if (explanation) return new DcaError(explanation, cause);
  return (
    toOracleError(error) ?? new DcaError({ code: "DCA_REFUSED", message: `The call reverted with ${message}.` }, cause)
  );
}

/** Tries a call without sending it, and throws a `DcaError` or an `OracleError` if it would revert. */
export async function checkDcaCall(client: Client, { from, ...request }: DcaCall & { from: Address }): Promise<void> {
  await assertDeployed(client, "The call's target", request.to);
  try {
    // The latest block of an idle chain would still be in a period that has ended.
    await call(client, { ...request, account: from, blockTag: "pending", batch: false });
  } catch (error) {
    if (findRevertData(error) !== "0x") throw toDcaError(error) ?? error;
    const message = "The call reverted without a reason. Check the router's kind, and that every pool exists.";
    throw new DcaError({ code: "DCA_REFUSED", message }, error instanceof Error ? error : undefined);
  }
}

function toDate(seconds: unknown): string {
  return new Date(Number(seconds) * 1000).toISOString().replace(".000", "");
}
