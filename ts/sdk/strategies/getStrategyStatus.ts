import { type Client, decodeFunctionResult, type Hex, hexToBigInt, size } from "viem";
import { getChainId, readContract } from "viem/actions";
import { strategyModuleAbi as abi } from "../../bindings/abis.js";
import { getTime } from "../account/getTime.js";
import { assertDeployed } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { decodeRevertReason, type RevertReason } from "../errors/decodeRevertReason.js";
import { callPending, hasFailedInEvm } from "../errors/refusals.js";
import { StrategyError, toError, toStrategyError } from "./errors.js";
import { toExecuteStrategyCall } from "./execution.js";
import { unpackStrategyNonce } from "./nonce.js";
import type { SignedStrategy } from "./signStrategy.js";

export type StrategyStatus =
  /** It would run now. */
  | { status: "ready"; gasUsed: bigint; returnData: Hex }
  /** Its trigger is not met. `triggerError` says why, if the trigger reverted with a reason. */
  | { status: "waiting"; triggerError: RevertReason | undefined }
  /** It would revert now, and may not later. */
  | { status: "blocked"; error: StrategyError }
  /** It can never run. */
  | { status: "ended"; error: StrategyError };

/** Tries a signed strategy against the pending block, without sending it. */
export async function getStrategyStatus(client: Client, signed: SignedStrategy): Promise<StrategyStatus> {
  const { to, data } = toExecuteStrategyCall(signed);
  const [chainId] = await Promise.all([getChainId(client), assertDeployed(client, "The strategy module", to)]);
  if (chainId !== signed.chainId) {
    throw new InvalidArgumentError("chainId", `is ${signed.chainId}, but the client is on chain ${chainId}.`);
  }
  const ending = await findEnding(client, { ...signed, module: to });
  if (ending) return { status: "ended", error: ending };

  try {
    const { data: reply = "0x" } = await callPending(client, { to, data });
    const [executed, gasUsed, returnData] = decodeFunctionResult({ abi, functionName: "executeStrategy", data: reply });
    if (executed) return { status: "ready", gasUsed, returnData };
    // An error has a selector in front of its words, and an answer has none.
    return {
      status: "waiting",
      triggerError: size(returnData) % 32 === 4 ? decodeRevertReason(returnData) : undefined,
    };
  } catch (cause) {
    return { status: "blocked", error: toStrategyError(cause) ?? toSilentRefusal(cause) };
  }
}

/** Read, not inferred from a revert: a module that was removed reverts for that first, and a strategy can fake errors. */
export async function findEnding(
  client: Client,
  { module: address, account, nonce }: SignedStrategy,
  at?: { blockNumber: bigint; blockTime: number },
) {
  const blockNumber = at?.blockNumber;
  const { epoch: signedEpoch, deadline } = unpackStrategyNonce(nonce);
  const [{ blockTime }, epoch, isSpent] = await Promise.all([
    at ?? getTime(client),
    readContract(client, { abi, address, functionName: "epochOf", args: [account], blockNumber }),
    readContract(client, { abi, address, functionName: "isNonceSpent", args: [hexToBigInt(nonce)], blockNumber }),
  ]);
  if (isSpent) return toError("NonceSpent", []);
  if (epoch > signedEpoch) return toError("NonceOfAnotherEpoch", []);
  return deadline !== 0 && blockTime > deadline ? toError("StrategyExpired", [deadline]) : undefined;
}

/** A failure of the connection says nothing about the strategy, so it is thrown on. */
function toSilentRefusal(cause: unknown): StrategyError {
  if (!hasFailedInEvm(cause)) throw cause;
  return new StrategyError({ code: "STRATEGY_REFUSED", message: "The call failed without a reason." }, cause);
}
