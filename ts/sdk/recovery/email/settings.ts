import { type Client, encodeFunctionData, type Hash } from "viem";
import { emailRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertBytes } from "../../errors/assertions.js";
import { assertThreshold, type EmailRecoveryConfig, toConfigStruct } from "./config.js";
import {
  type EmailModuleOption,
  type EmailRecoveryCall,
  type EmailRecoveryTarget,
  getModuleAddress,
} from "./module.js";
import { requireEmailRecovery } from "./state.js";

// The account sends each of these calls, and each voids its open requests.

/** The others must still be able to meet the threshold, so lower that first where they cannot. */
export function toRemoveEmailGuardianCall(parameters: EmailModuleOption & { commitment: Hash }): EmailRecoveryCall {
  assertBytes("commitment", parameters.commitment, 32);
  const data = encodeFunctionData({ abi, functionName: "removeGuardian", args: [parameters.commitment] });
  return { to: getModuleAddress(parameters), data };
}

export function toSetEmailThresholdCall(parameters: EmailModuleOption & { threshold: number }): EmailRecoveryCall {
  assertThreshold(parameters.threshold);
  const data = encodeFunctionData({ abi, functionName: "changeThreshold", args: [BigInt(parameters.threshold)] });
  return { to: getModuleAddress(parameters), data };
}

export type EmailConfigChanges = Partial<Pick<EmailRecoveryConfig, "delay" | "expiry" | "circuit">> & {
  /** Null leaves the account with no curator. */
  curator?: EmailRecoveryConfig["curator"] | null;
};

/** Changes the settings that are given, and keeps the rest. Another mode needs a new enrolment. */
export async function getUpdateEmailRecoveryCall(
  client: Client,
  parameters: EmailRecoveryTarget & EmailConfigChanges,
): Promise<EmailRecoveryCall> {
  const now = await requireEmailRecovery(client, parameters);
  const { delay = now.delay, expiry = now.expiry, circuit = now.circuit, curator = now.curator } = parameters;
  const config = toConfigStruct({ mode: now.mode, delay, expiry, circuit, curator: curator ?? undefined });
  const data = encodeFunctionData({ abi, functionName: "updateRecoveryConfig", args: [config] });
  return { to: getModuleAddress(parameters), data };
}

/** Also voids votes that have been mailed and not yet submitted. */
export function toCancelEmailRecoveryCall(parameters: EmailModuleOption = {}): EmailRecoveryCall {
  return { to: getModuleAddress(parameters), data: encodeFunctionData({ abi, functionName: "cancelRecovery" }) };
}
