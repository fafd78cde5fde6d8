import { type ContractErrorName, parseAbi } from "viem";
import type { stopLossAbi, strategyModuleAbi } from "../../bindings/abis.js";
import { MortiseError } from "../errors/base.js";
import { findRevertData, listCauses } from "../errors/causes.js";
import { decodeRevertReason } from "../errors/decodeRevertReason.js";
import { UserOperationError } from "../errors/userOperationError.js";

export type StrategyErrorCode =
  | "STRATEGY_NOT_SET_UP"
  | "STRATEGY_NOT_LISTED"
  | "STRATEGY_NOT_PERMITTED"
  | "STRATEGY_INVALID_SIGNATURE"
  | "STRATEGY_SPENT"
  | "STRATEGY_REVOKED"
  | "STRATEGY_EXPIRED"
  | "STRATEGY_NOT_DEVELOPER"
  | "STRATEGY_REFUSED";

type Explanation = [code: StrategyErrorCode, message: string];

/** The module, the account or the strategy refused a call. */
export class StrategyError extends MortiseError<StrategyErrorCode> {
  override name = "StrategyError";

  constructor([code, message]: Explanation, cause?: Error) {
    super(message, { code, cause });
  }
}

const safe7579Errors = parseAbi(["error ExecutionFailed()"]);

type ErrorName =
  | ContractErrorName<typeof strategyModuleAbi>
  | ContractErrorName<typeof stopLossAbi>
  | "ExecutionFailed"
  | "DelegatecallNotAllowed"
  | "TooFewAttestations"
  | "AttestationRevoked"
  | "ModuleTypeNotAttested";

const explanations = {
  ExecutorNotInstalled: ([account]) => ["STRATEGY_NOT_SET_UP", `${account} has not installed the strategy module.`],
  DelegatecallNotEnabled: ([account]) => [
    "STRATEGY_NOT_SET_UP",
    `${account} has not allowed delegatecalled strategies. Install the module with \`allowsDelegatecall\`.`,
  ],
  DelegatecallNotAllowed: () => [
    "STRATEGY_NOT_SET_UP",
    "The account does not let the module delegatecall. A root must call `setDelegatecallAllowed`.",
  ],
  StrategyNotListed: ([strategy]) => ["STRATEGY_NOT_LISTED", `Nobody has listed ${strategy} as a strategy.`],
  StrategyCodeChanged: ([strategy]) => [
    "STRATEGY_NOT_LISTED",
    `${strategy} no longer has the code that it was listed with.`,
  ],
  NotTheDeveloper: ([strategy, developer]) => [
    "STRATEGY_NOT_DEVELOPER",
    `${strategy} is listed already, and only ${developer} can change that listing.`,
  ],
  ProtectedTarget: ([target]) => [
    "STRATEGY_NOT_PERMITTED",
    `No strategy may call ${target}: it is the account, one of its modules or an EntryPoint.`,
  ],
  InstallCallbackRefused: () => ["STRATEGY_NOT_PERMITTED", "No strategy may call `onInstall`."],
  TooFewAttestations: ([module, count, threshold]) => [
    "STRATEGY_NOT_PERMITTED",
    `${count} of the account's attesters vouch for ${module}, and it needs ${threshold}.`,
  ],
  AttestationRevoked: ([module, attester]) => [
    "STRATEGY_NOT_PERMITTED",
    `${attester} has revoked its attestation of ${module}.`,
  ],
  ModuleTypeNotAttested: ([module, attester, moduleType]) => [
    "STRATEGY_NOT_PERMITTED",
    `${attester} vouches for ${module}, but not as module type ${moduleType}.`,
  ],
  InvalidStrategySignature: ([account]) => [
    "STRATEGY_INVALID_SIGNATURE",
    `${account} does not accept the signature. The strategy was altered, or its signer no longer speaks for the account.`,
  ],
  NonceSpent: () => ["STRATEGY_SPENT", "The strategy has run, or was cancelled."],
  NonceOfAnotherEpoch: () => [
    "STRATEGY_REVOKED",
    "Since it signed, the account has cancelled all its strategies, or has installed or removed the module.",
  ],
  StrategyExpired: ([deadline]) => [
    "STRATEGY_EXPIRED",
    `The strategy's deadline passed at ${new Date(Number(deadline) * 1000).toISOString().replace(".000", "")}.`,
  ],
  NotEnoughGasForTrigger: ([needed]) => [
    "STRATEGY_REFUSED",
    `Raise the gas limit: ${needed} gas must be left when the trigger is asked.`,
  ],
  ExecutionFailed: () => ["STRATEGY_REFUSED", "The strategy failed, and the account does not pass on its reason."],
  NothingToClaim: ([earner]) => ["STRATEGY_REFUSED", `${earner} has no fees to claim.`],
  NothingToSell: ([token]) => ["STRATEGY_REFUSED", `The account holds none of ${token}.`],
} satisfies Partial<Record<ErrorName, (args: readonly unknown[]) => Explanation>>;

export function toError(name: keyof typeof explanations, args: readonly unknown[], cause?: Error): StrategyError {
  return new StrategyError(explanations[name](args), cause);
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toStrategyError(error: unknown): StrategyError | undefined {
  const data = findRevertData(error);
  const ofOperation = listCauses(error).find((cause) => cause instanceof UserOperationError)?.reason;
  const reason = ofOperation ?? (data && decodeRevertReason(data, { abi: safe7579Errors }));
  if (!reason) return undefined;

  const { name = "", args = [], message } = reason;
  const cause = error instanceof Error ? error : undefined;
  if (Object.hasOwn(explanations, name)) return toError(name as keyof typeof explanations, args, cause);
  return new StrategyError(["STRATEGY_REFUSED", `The call reverted with ${message}.`], cause);
}
