import { decodeFunctionResult } from "viem";
import { strategyModuleAbi as abi } from "../../../bindings/abis.js";
import { toStrategyError } from "../../../sdk/strategies/errors.js";
import { toExecuteStrategyCall } from "../../../sdk/strategies/execution.js";
import { findEnding } from "../../../sdk/strategies/getStrategyStatus.js";
import type { SignedStrategy } from "../../../sdk/strategies/signStrategy.js";
import type { Keeper } from "../context.js";
import type { Kind, Run, Wait } from "./kind.js";
import { priceStopLoss } from "./stopLoss.js";

/** An estimate has no gas price, so no refund is due in it, and it leaves out the cost of taking one. */
const refundGas = 150_000n;

export const strategy: Kind = {
  async read(keeper, { signed }, at) {
    if (!signed) throw new Error("A strategy's job lacks its strategy.");
    const block = { blockNumber: BigInt(at.number), blockTime: at.timestamp };
    const ending = await findEnding(keeper.chain.client, signed, block);
    if (ending) return { status: "ended", reason: ending.shortMessage };
    return { status: "due", prepare: () => prepare(keeper, signed) };
  },
  explain: toStrategyError,
};

/** An unmet trigger does not revert, so the sender's own simulation would let it through. */
async function prepare(keeper: Keeper, signed: SignedStrategy): Promise<Run | Wait> {
  const { to, data } = toExecuteStrategyCall(signed);
  const { data: reply = "0x" } = await keeper.chain.client.call({ account: keeper.sender.address, to, data });
  const [executed] = decodeFunctionResult({ abi, functionName: "executeStrategy", data: reply });
  if (executed) return { to, data, extraGas: refundGas };
  return (await priceStopLoss(keeper, signed)) ?? { waitsFor: "Its trigger is not met." };
}
