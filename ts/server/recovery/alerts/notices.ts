import { type Address, getAbiItem, getAddress, type Hex } from "viem";
import { emailRecoveryModuleAbi as emailAbi, socialRecoveryModuleAbi as socialAbi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import type { RecoveryNotice } from "../../../sdk/index.js";
import { decodeRecoveryData } from "../../../sdk/recovery/decodeRecoveryData.js";
import { fromNewOwnerStruct } from "../../../sdk/recovery/newOwner.js";
import type { FollowedLogs } from "../../chains/followLogs.js";

export const modules: ReadonlyMap<Address, RecoveryNotice["module"]> = new Map([
  [addresses.socialRecovery, "social"],
  [addresses.emailRecovery, "universal"],
  [addresses.accountHidingEmailRecovery, "accountHiding"],
  [addresses.safeEmailRecovery, "safe"],
]);

export const events = [
  getAbiItem({ abi: socialAbi, name: "RecoveryConfirmed" }),
  getAbiItem({ abi: socialAbi, name: "RecoveryExecuted" }),
  getAbiItem({ abi: socialAbi, name: "RecoveryCanceled" }),
  getAbiItem({ abi: socialAbi, name: "RecoveryFinalized" }),
  getAbiItem({ abi: emailAbi, name: "RecoveryRequestStarted" }),
  getAbiItem({ abi: emailAbi, name: "RecoveryThresholdMet" }),
  getAbiItem({ abi: emailAbi, name: "RecoveryCancelled" }),
  getAbiItem({ abi: emailAbi, name: "RecoveryCompleted" }),
] as const;

type Log = FollowedLogs<typeof events>[number];
type Facts = Omit<
  RecoveryNotice,
  "chainId" | "account" | "module" | "moduleAddress" | "transactionHash" | "blockNumber"
>;

/** What owners should hear of these logs, in order. */
export function toNotices(chainId: number, logs: readonly Log[]): RecoveryNotice[] {
  const notices = logs.flatMap((log): RecoveryNotice[] => {
    const moduleAddress = getAddress(log.address);
    const module = modules.get(moduleAddress);
    if (!module) return [];
    const account = "wallet" in log.args ? log.args.wallet : log.args.account;
    const place = { transactionHash: log.transactionHash, blockNumber: Number(log.blockNumber) };
    return [{ ...readFacts(log, module), chainId, account, module, moduleAddress, ...place }];
  });

  const occasion = ({ transactionHash, module, account }: RecoveryNotice) => `${transactionHash} ${module} ${account}`;
  const lastStarts = new Map<string, number>();
  for (const [index, notice] of notices.entries()) {
    if (notice.type === "recovery.started") lastStarts.set(occasion(notice), index);
  }
  // When one request takes another's place, word of a cancellation would tell the owner that the danger is over.
  return notices.filter(
    (notice, index) => notice.type !== "recovery.cancelled" || index > (lastStarts.get(occasion(notice)) ?? -1),
  );
}

/** The same for every guardian's approval of one request, and for a log that a reorganisation has only moved. */
export function identify(notice: RecoveryNotice): string {
  const { type, moduleAddress, recoveryHash, transactionHash, executeAfter, newOwner } = notice;
  const details = type === "recovery.requested" ? [] : [transactionHash, executeAfter, newOwner];
  return JSON.stringify([type, moduleAddress, recoveryHash, ...details]);
}

function readFacts({ eventName, args }: Log, module: RecoveryNotice["module"]): Facts {
  switch (eventName) {
    case "RecoveryConfirmed":
      return {
        type: "recovery.requested",
        recoveryHash: args.recoveryHash,
        newOwner: fromNewOwnerStruct(args.newOwner),
      };
    case "RecoveryRequestStarted":
      return { type: "recovery.requested", recoveryHash: args.recoveryHash, ...readChange(module, args.recoveryData) };
    case "RecoveryExecuted":
      return {
        type: "recovery.started",
        newOwner: fromNewOwnerStruct(args.newOwner),
        executeAfter: Number(args.executeAfter),
      };
    case "RecoveryThresholdMet":
      return { type: "recovery.started", recoveryHash: args.recoveryHash, executeAfter: args.executeAfter };
    case "RecoveryCanceled":
    case "RecoveryCancelled":
      return { type: "recovery.cancelled" };
    case "RecoveryFinalized":
      return { type: "recovery.completed", newOwner: fromNewOwnerStruct(args.newOwner) };
    case "RecoveryCompleted":
      return { type: "recovery.completed", recoveryHash: args.recoveryHash };
  }
}

/** The bytes are a stranger's. If Solidity reads some that viem does not, no alert may be held up for it. */
function readChange(module: RecoveryNotice["module"], recoveryData: Hex) {
  try {
    return module === "social" ? {} : decodeRecoveryData(module, recoveryData);
  } catch {
    return {};
  }
}
