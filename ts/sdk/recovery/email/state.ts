import type { Client, Hash, Hex } from "viem";
import { zeroHash } from "viem";
import { getContractEvents, readContract } from "viem/actions";
import { emailRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertBytes, assertDeployed } from "../../errors/assertions.js";
import { type EmailRecoveryConfig, fromConfigStruct } from "./config.js";
import { EmailRecoveryError } from "./errors.js";
import { type EmailRecoveryTarget, nameOf, resolveTarget } from "./module.js";

const requestStatuses = ["none", "voting", "waiting", "ready", "expired", "cleared"] as const;

export type EmailRecoveryState = EmailRecoveryConfig & {
  /** `sender` is set once the guardian has accepted. */
  guardians: { commitment: Hash; weight: number; sender: Hash | undefined }[];
  threshold: number;
  totalWeight: number;
  /** No recovery is possible while this is below the threshold. */
  acceptedWeight: number;
  nonce: bigint;
};

/** Times are in Unix seconds. */
export type EmailRequestState = {
  /** "none" also once it is completed or cancelled. */
  status: (typeof requestStatuses)[number];
  weight: number;
  readyAt: number | undefined;
  expiresAt: number | undefined;
};

/** An account's guardians and settings, or undefined if it has none in this module. */
export async function getEmailRecovery(
  client: Client,
  target: EmailRecoveryTarget,
): Promise<EmailRecoveryState | undefined> {
  const { account, address } = resolveTarget(target);
  await assertDeployed(client, "The email recovery module", address);
  const question = { address, abi, args: [account] } as const;
  const [config, summary, guardians, nonce] = await Promise.all([
    readContract(client, { ...question, functionName: "getRecoveryConfig" }),
    readContract(client, { ...question, functionName: "getGuardianConfig" }),
    readContract(client, { ...question, functionName: "getAllGuardians" }),
    readContract(client, { ...question, functionName: "getRecoveryNonce" }),
  ]);
  if (summary.threshold === 0n) return undefined;
  return {
    ...fromConfigStruct(config),
    guardians: guardians.map(({ invitation, weight, sender }) => ({
      commitment: invitation,
      weight,
      sender: sender === zeroHash ? undefined : sender,
    })),
    threshold: Number(summary.threshold),
    totalWeight: Number(summary.totalWeight),
    acceptedWeight: Number(summary.acceptedWeight),
    nonce,
  };
}

export async function requireEmailRecovery(client: Client, target: EmailRecoveryTarget): Promise<EmailRecoveryState> {
  const state = await getEmailRecovery(client, target);
  if (state) return state;
  const { account, module } = resolveTarget(target);
  throw new EmailRecoveryError("RECOVERY_NOT_SET_UP", `${account} has no email guardians in the ${module} module.`);
}

export async function getEmailRequestState(
  client: Client,
  { recoveryHash, ...target }: EmailRecoveryTarget & { recoveryHash: Hash },
): Promise<EmailRequestState> {
  const { account, address } = resolveTarget(target);
  assertBytes("recoveryHash", recoveryHash, 32);
  const request = await readContract(client, {
    address,
    abi,
    functionName: "getRecoveryRequest",
    args: [account, recoveryHash],
    blockTag: "pending",
  });
  return {
    status: nameOf(requestStatuses, request.status),
    weight: Number(request.currentWeight),
    readyAt: request.executeAfter || undefined,
    expiresAt: request.executeBefore || undefined,
  };
}

/** The requests that guardians have opened and nothing has voided, so that an owner can see what to cancel. */
export async function listEmailRequests(
  client: Client,
  { fromBlock = 0n, ...target }: EmailRecoveryTarget & { fromBlock?: bigint | undefined },
): Promise<(EmailRequestState & { recoveryHash: Hash; recoveryData: Hex })[]> {
  const { account, address } = resolveTarget(target);
  const eventName = "RecoveryRequestStarted";
  const logs = await getContractEvents(client, { address, abi, eventName, args: { account }, fromBlock, strict: true });
  const requests = await Promise.all(
    logs.map(async ({ args: { recoveryHash, recoveryData } }) => ({
      recoveryHash,
      recoveryData,
      ...(await getEmailRequestState(client, { ...target, recoveryHash })),
    })),
  );
  return requests.filter(({ status }) => status !== "none" && status !== "cleared");
}
