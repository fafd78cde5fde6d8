import { and, eq, gte, type SQL, sql } from "drizzle-orm";
import { type Address, getAbiItem, isAddressEqual, numberToHex } from "viem";
import { dcaExtensionAbi, requestModuleAbi, strategyModuleAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import { type KeeperJobKind, keeperJobKinds } from "../../sdk/keeper/job.js";
import { unpackStrategyNonce } from "../../sdk/strategies/nonce.js";
import { type BlockMoment, type FollowedLogs, followLogs } from "../chains/followLogs.js";
import type { Database } from "../database/Database.js";
import type { Keeper } from "./context.js";
import { keeperJobs, type Subject } from "./tables.js";

const modules: Record<KeeperJobKind, Address> = {
  payment: addresses.requestModule,
  dca: addresses.dca,
  strategy: addresses.strategyModule,
};

const events = [
  getAbiItem({ abi: requestModuleAbi, name: "OpenCollectionSet" }),
  getAbiItem({ abi: requestModuleAbi, name: "RequestApproved" }),
  getAbiItem({ abi: requestModuleAbi, name: "RequestRejected" }),
  getAbiItem({ abi: requestModuleAbi, name: "RequestCancelled" }),
  getAbiItem({ abi: requestModuleAbi, name: "PaymentCollected" }),
  getAbiItem({ abi: dcaExtensionAbi, name: "PlanCreated" }),
  getAbiItem({ abi: dcaExtensionAbi, name: "PlanPaused" }),
  getAbiItem({ abi: dcaExtensionAbi, name: "PlanResumed" }),
  getAbiItem({ abi: dcaExtensionAbi, name: "PlanCancelled" }),
  getAbiItem({ abi: dcaExtensionAbi, name: "PlanRun" }),
  getAbiItem({ abi: strategyModuleAbi, name: "StrategyExecuted" }),
  getAbiItem({ abi: strategyModuleAbi, name: "StrategyCancelled" }),
  // All three modules emit it.
  getAbiItem({ abi: strategyModuleAbi, name: "EpochStarted" }),
] as const;

export const toReference = (id: bigint) => numberToHex(id, { size: 32 });

/** Adds and wakes the jobs that the logs name. Returns the head once every log up to it has been handled. */
export function discover(keeper: Keeper, signal: AbortSignal): Promise<BlockMoment | undefined> {
  const chainId = keeper.chain.id;
  return followLogs(keeper, keeper.chain, {
    follower: "keeper",
    address: Object.values(modules),
    events,
    signal,
    async handle(logs, tx, upTo) {
      for (const log of logs) await note(tx, chainId, log, upTo);
    },
    async rewind(fromBlock, tx) {
      await tx
        .update(keeperJobs)
        .set({ checkAt: 0, seenBlock: 0, version: sql`${keeperJobs.version} + 1` })
        .where(and(eq(keeperJobs.chainId, chainId), gte(keeperJobs.seenBlock, fromBlock)));
    },
  });
}

/** Adds a payment or a plan, or wakes it if it is known. */
export function watch(db: Database, subject: Subject, at: BlockMoment) {
  return db
    .insert(keeperJobs)
    .values({ ...subject, checkAt: at.timestamp, seenBlock: at.number })
    .onConflictDoUpdate({
      target: [keeperJobs.chainId, keeperJobs.account, keeperJobs.kind, keeperJobs.reference],
      set: awake(at),
    });
}

export function isSubject({ chainId, account, kind, reference }: Omit<Subject, "reference"> & Partial<Subject>) {
  return and(
    eq(keeperJobs.chainId, chainId),
    eq(keeperJobs.account, account),
    eq(keeperJobs.kind, kind),
    reference && eq(keeperJobs.reference, reference),
  ) as SQL;
}

async function note(tx: Database, chainId: number, log: FollowedLogs<typeof events>[number], at: BlockMoment) {
  const kind = keeperJobKinds.find((candidate) => isAddressEqual(modules[candidate], log.address));
  if (!kind) return;
  const { args, eventName } = log;
  const account = "payer" in args ? args.payer : args.account;
  const id = "id" in args ? args.id : "nonce" in args ? args.nonce : undefined;
  const reference = id === undefined ? undefined : toReference(id);
  const bringsWork = "isOpen" in args ? args.isOpen : ["PlanCreated", "PlanResumed", "PlanRun"].includes(eventName);
  if (reference && bringsWork) {
    await watch(tx, { chainId, kind, account, reference }, at);
    return;
  }
  // Spending a sequential nonce lets the next one run, so it concerns the account's other strategies too.
  const isSequential = kind === "strategy" && reference && unpackStrategyNonce(reference).deadline === 0;
  const concerned = isSubject({ chainId, kind, account, reference: isSequential ? undefined : reference });
  await tx.update(keeperJobs).set(awake(at)).where(concerned);
}

/** It joins the queue at the back, so logs buy no turn ahead of others. */
function awake(at: BlockMoment) {
  return {
    checkAt: sql`least(${keeperJobs.checkAt}, ${at.timestamp})`,
    seenBlock: sql`greatest(${keeperJobs.seenBlock}, ${at.number})`,
    version: sql`${keeperJobs.version} + 1`,
  };
}
