import { type Address, type Client, isAddressEqual, type Log, parseEventLogs } from "viem";
import { getBlockNumber, readContract } from "viem/actions";
import { dcaExtensionAbi as abi } from "../../bindings/abis.js";
import { assertCount, assertDeployed, assertNonZeroAddress } from "../errors/assertions.js";
import { parseSwapRoute } from "../swaps/route.js";
import { toDcaError } from "./errors.js";
import { assertPlanId, getModule, type ModuleOption } from "./module.js";
import { type DcaPlanStatus, planStatuses } from "./status.js";
import { type DcaTerms, fromTermsStruct, type PlanStruct } from "./terms.js";

export type DcaPlan = DcaTerms & {
  account: Address;
  id: bigint;
  status: DcaPlanStatus;
  tokenIn: Address;
  tokenOut: Address;
  maxTip: bigint;
  start: number;
  swaps: number;
  lastSwapAt: number | undefined;
  /** The Unix second from which it can run, which is in the past if it is due. Only an active plan has one. */
  dueAt: number | undefined;
};

type AccountParameters = ModuleOption & { account: Address };

/** Nothing comes back for a plan that never existed, or that ended when the module was removed. */
export async function getDcaPlan(
  client: Client,
  parameters: AccountParameters & { id: bigint },
): Promise<DcaPlan | undefined> {
  const { account, id } = parameters;
  assertPlanId(id);
  const address = await findModule(client, parameters);
  return toPlan(account, await readContract(client, { address, abi, functionName: "getPlan", args: [account, id] }));
}

/** The account's active and paused plans, oldest first. It needs no logs, and reads every page at one block. */
export async function listDcaPlans(
  client: Client,
  parameters: AccountParameters & { pageSize?: number | undefined },
): Promise<DcaPlan[]> {
  const { account, pageSize = 50 } = parameters;
  assertCount("pageSize", pageSize, 32);
  const address = await findModule(client, parameters);
  const blockNumber = await getBlockNumber(client, { cacheTime: 0 });
  const readPage = (cursor: bigint) =>
    readContract(client, {
      address,
      abi,
      functionName: "getLivePlans",
      args: [account, cursor, BigInt(pageSize)],
      blockNumber,
    });

  const plans: DcaPlan[] = [];
  for (let cursor = 0n, total = 1n; cursor < total; ) {
    let page: readonly PlanStruct[];
    [page, cursor, total] = await readPage(cursor);
    plans.push(...page.flatMap((plan) => toPlan(account, plan) ?? []));
  }
  return plans;
}

/** The least that a swap must bring now. Throws an `OracleError` if the plan needs a price that the feed lacks. */
export async function getDcaMinimumOut(
  client: Client,
  parameters: AccountParameters & { id: bigint },
): Promise<bigint> {
  const { account, id } = parameters;
  assertPlanId(id);
  const address = await findModule(client, parameters);
  try {
    return await readContract(client, { address, abi, functionName: "getMinimumOut", args: [account, id] });
  } catch (error) {
    throw toDcaError(error) ?? error;
  }
}

/** The plans that these logs announce, from a receipt or from `getLogs`. */
export function getCreatedDcaPlans(
  parameters: ModuleOption & { logs: readonly Log[] },
): { account: Address; id: bigint }[] {
  const module = getModule(parameters);
  const logs = parameters.logs.filter(({ address }) => isAddressEqual(address, module));
  return parseEventLogs({ abi, eventName: "PlanCreated", logs }).map(({ args: { account, id } }) => ({ account, id }));
}

export function toPlan(account: Address, plan: PlanStruct): DcaPlan | undefined {
  const status = planStatuses[plan.status];
  if (!status) return undefined;
  const { tokenIn, tokenOut } = parseSwapRoute(plan.terms.route);
  return {
    ...fromTermsStruct(plan.terms),
    account,
    id: plan.id,
    status,
    tokenIn,
    tokenOut,
    swaps: plan.swaps,
    lastSwapAt: plan.lastSwapAt || undefined,
    dueAt: Number(plan.dueAt) || undefined,
  };
}

async function findModule(client: Client, parameters: AccountParameters): Promise<Address> {
  assertNonZeroAddress("account", parameters.account);
  const module = getModule(parameters);
  await assertDeployed(client, "DcaExtension", module);
  return module;
}
