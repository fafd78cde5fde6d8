import { type Address, encodeFunctionData } from "viem";
import { dcaExtensionAbi as abi } from "../../bindings/abis.js";
import type { ContractCall } from "../account/calls.js";
import { assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { type ToUpdatePriceCallParameters, toUpdatePriceCall } from "../oracle/priceFeed.js";
import { assertPlanId, getModule, type ModuleOption } from "./module.js";
import { type DcaTerms, toTermsStruct } from "./terms.js";

type PlanParameters = ModuleOption & { id: bigint };

export type RunDcaPlanParameters = PlanParameters & {
  account: Address;
  /** In the sold token, up to the plan's `maxTip`. It goes to whoever calls the module. Defaults to 0. */
  tip?: bigint | undefined;
};

/** For the account to send, once it has the module. `getCreatedDcaPlans` finds the id in the receipt. */
export function toCreateDcaPlanCall(parameters: DcaTerms & ModuleOption): ContractCall {
  const args = [toTermsStruct(parameters)] as const;
  return { to: getModule(parameters), data: encodeFunctionData({ abi, functionName: "createPlan", args }) };
}

export function toPauseDcaPlanCall(parameters: PlanParameters): ContractCall {
  return toPlanCall("pausePlan", parameters);
}

/** The periods that passed during the pause are skipped. */
export function toResumeDcaPlanCall(parameters: PlanParameters): ContractCall {
  return toPlanCall("resumePlan", parameters);
}

export function toCancelDcaPlanCall(parameters: PlanParameters): ContractCall {
  return toPlanCall("cancelPlan", parameters);
}

/** Anyone may send it. A plan with an oracle needs a fresh price in the feed: see `toRunDcaPlanCalls`. */
export function toRunDcaPlanCall(parameters: RunDcaPlanParameters): ContractCall {
  const { account, id, tip = 0n } = parameters;
  assertNonZeroAddress("account", account);
  assertPlanId(id);
  assertUint("tip", tip, 128);
  const data = encodeFunctionData({ abi, functionName: "runPlan", args: [account, id, tip] });
  return { to: getModule(parameters), data };
}

/** The run, behind the signed `price` if one is given. Send them in this order, as one batch or one by one. */
export function toRunDcaPlanCalls(
  parameters: RunDcaPlanParameters & { price?: ToUpdatePriceCallParameters | undefined },
): ContractCall[] {
  const run = toRunDcaPlanCall(parameters);
  return parameters.price ? [toUpdatePriceCall(parameters.price), run] : [run];
}

function toPlanCall(functionName: "pausePlan" | "resumePlan" | "cancelPlan", parameters: PlanParameters): ContractCall {
  assertPlanId(parameters.id);
  return { to: getModule(parameters), data: encodeFunctionData({ abi, functionName, args: [parameters.id] }) };
}
