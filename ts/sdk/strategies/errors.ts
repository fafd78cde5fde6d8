import type { ContractErrorName } from "viem";
import type { stopLossAbi, strategyModuleAbi } from "../../bindings/abis.js";
import { formatTime } from "../errors/formatTime.js";
import { type Explanations, lookUp, quote, RefusalError, toRefusal } from "../errors/refusals.js";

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

/** The module, the account or the strategy refused a call. */
export class StrategyError extends RefusalError<StrategyErrorCode> {
  override name = "StrategyError";
}

type ErrorName =
  | ContractErrorName<typeof strategyModuleAbi>
  | ContractErrorName<typeof stopLossAbi>
  | "ExecutionFailed"
  | "DelegatecallNotAllowed"
  | "TooFewAttestations"
  | "AttestationRevoked"
  | "ModuleTypeNotAttested";

const explanations = {
  ExecutorNotInstalled: ([account]) => ({
    code: "STRATEGY_NOT_SET_UP",
    message: `${account} has not installed the strategy module.`,
  }),
  DelegatecallNotEnabled: ([account]) => ({
    code: "STRATEGY_NOT_SET_UP",
    message: `${account} has not allowed delegatecalled strategies. Install the module with \`allowsDelegatecall\`.`,
  }),
  DelegatecallNotAllowed: () => ({
    code: "STRATEGY_NOT_SET_UP",
    message: "The account does not let the module delegatecall. A root must call `setDelegatecallAllowed`.",
  }),
  StrategyNotListed: ([strategy]) => ({
    code: "STRATEGY_NOT_LISTED",
    message: `Nobody has listed ${strategy} as a strategy.`,
  }),
  StrategyCodeChanged: ([strategy]) => ({
    code: "STRATEGY_NOT_LISTED",
    message: `${strategy} no longer has the code that it was listed with.`,
  }),
  NotTheDeveloper: ([strategy, developer]) => ({
    code: "STRATEGY_NOT_DEVELOPER",
    message: `${strategy} is listed already, and only ${developer} can change that listing.`,
  }),
  ProtectedTarget: ([target]) => ({
    code: "STRATEGY_NOT_PERMITTED",
    message: `No strategy may call ${target}: it is the account, one of its modules or an EntryPoint.`,
  }),
  InstallCallbackRefused: () => ({ code: "STRATEGY_NOT_PERMITTED", message: "No strategy may call `onInstall`." }),
  TooFewAttestations: ([module, count, threshold]) => ({
    code: "STRATEGY_NOT_PERMITTED",
    message: `${count} of the account's attesters vouch for ${module}, and it needs ${threshold}.`,
  }),
  AttestationRevoked: ([module, attester]) => ({
    code: "STRATEGY_NOT_PERMITTED",
    message: `${attester} has revoked its attestation of ${module}.`,
  }),
  ModuleTypeNotAttested: ([module, attester, moduleType]) => ({
    code: "STRATEGY_NOT_PERMITTED",
    message: `${attester} vouches for ${module}, but not as module type ${moduleType}.`,
  }),
  InvalidStrategySignature: ([account]) => ({
    code: "STRATEGY_INVALID_SIGNATURE",
    message: `${account} does not accept the signature. The strategy was altered, or its signer no longer speaks for the account.`,
  }),
  NonceSpent: () => ({ code: "STRATEGY_SPENT", message: "The strategy has run, or was cancelled." }),
  NonceOfAnotherEpoch: () => ({
    code: "STRATEGY_REVOKED",
    message: "Since it signed, the account has cancelled all its strategies, or has installed or removed the module.",
  }),
  StrategyExpired: ([deadline]) => ({
    code: "STRATEGY_EXPIRED",
    message: `The strategy's deadline passed at ${formatTime(deadline)}.`,
  }),
  NotEnoughGasForTrigger: ([needed]) => ({
    code: "STRATEGY_REFUSED",
    message: `Raise the gas limit: ${needed} gas must be left when the trigger is asked.`,
  }),
  ExecutionFailed: () => ({
    code: "STRATEGY_REFUSED",
    message: "The strategy failed, and the account does not pass on its reason.",
  }),
  NothingToClaim: ([earner]) => ({ code: "STRATEGY_REFUSED", message: `${earner} has no fees to claim.` }),
  NothingToSell: ([token]) => ({ code: "STRATEGY_REFUSED", message: `The account holds none of ${token}.` }),
} satisfies Explanations<StrategyErrorCode, ErrorName>;

export function toError(name: keyof typeof explanations, args: readonly unknown[]): StrategyError {
  return new StrategyError(explanations[name](args));
}

/** Explains the revert in an error from a transaction, a call or an operation. Nothing comes back if it holds none. */
export function toStrategyError(error: unknown): StrategyError | undefined {
  return toRefusal(
    error,
    StrategyError,
    (reason) => lookUp<StrategyErrorCode>(explanations, reason) ?? quote("STRATEGY_REFUSED", reason),
  );
}
