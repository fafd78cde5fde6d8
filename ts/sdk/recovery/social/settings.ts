// Calls for the account to send. Each but the last voids every approval and ends the pending request.
import { type Address, encodeFunctionData, isAddressEqual } from "viem";
import { socialRecoveryModuleAbi as abi } from "../../../bindings/abis.js";
import { assertUint } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { assertMember, assertMembers, assertThreshold } from "../members.js";
import { sentinel } from "../moduleLists.js";
import { getModule, type ModuleOption, type SocialRecoveryCall } from "./module.js";

const day = 86_400;
const maxGracePeriod = 365 * day;
export const defaultGracePeriod = 3 * day;

export function assertGracePeriod(gracePeriod: number): void {
  if (!Number.isInteger(gracePeriod) || gracePeriod < 0 || gracePeriod > maxGracePeriod) {
    const problem = `must be whole seconds from 0 to ${maxGracePeriod} (365 days), but is ${gracePeriod}.`;
    throw new InvalidArgumentError("gracePeriod", problem);
  }
}

export function toAddSocialGuardianCall(
  parameters: ModuleOption & { guardian: Address; threshold: number },
): SocialRecoveryCall {
  const { guardian, threshold } = parameters;
  assertMember("guardian", guardian);
  assertThreshold("threshold", threshold);
  const args = [guardian, BigInt(threshold)] as const;
  return {
    to: getModule(parameters),
    data: encodeFunctionData({ abi, functionName: "addGuardianWithThreshold", args }),
  };
}

/** `guardians` is the current list, in the order of `getSocialRecovery`. The last one leaves with a threshold of 0. */
export function toRemoveSocialGuardianCall(
  parameters: ModuleOption & { guardians: readonly Address[]; guardian: Address; threshold: number },
): SocialRecoveryCall {
  const { guardians, guardian, threshold } = parameters;
  assertMembers("guardians", guardians);
  assertMember("guardian", guardian);
  const index = guardians.findIndex((each) => isAddressEqual(each, guardian));
  if (index === -1) throw new InvalidArgumentError("guardian", `must be among \`guardians\`, but is ${guardian}.`);
  assertThreshold("threshold", threshold, guardians.length - 1);
  const args = [guardians[index - 1] ?? sentinel, guardian, BigInt(threshold)] as const;
  const data = encodeFunctionData({ abi, functionName: "revokeGuardianWithThreshold", args });
  return { to: getModule(parameters), data };
}

export function toSetSocialThresholdCall(parameters: ModuleOption & { threshold: number }): SocialRecoveryCall {
  assertThreshold("threshold", parameters.threshold);
  const data = encodeFunctionData({ abi, functionName: "changeThreshold", args: [BigInt(parameters.threshold)] });
  return { to: getModule(parameters), data };
}

export function toSetGracePeriodCall(parameters: ModuleOption & { gracePeriod: number }): SocialRecoveryCall {
  assertGracePeriod(parameters.gracePeriod);
  const data = encodeFunctionData({ abi, functionName: "setGracePeriod", args: [BigInt(parameters.gracePeriod)] });
  return { to: getModule(parameters), data };
}

export function toCancelSocialRecoveryCall(parameters: ModuleOption = {}): SocialRecoveryCall {
  return { to: getModule(parameters), data: encodeFunctionData({ abi, functionName: "cancelRecovery" }) };
}

/** Stops a relayed request whose nonce another client made. Cancelling is enough for those made here. */
export function toBurnRelayNonceCall(parameters: ModuleOption & { nonce: bigint }): SocialRecoveryCall {
  assertUint("nonce", parameters.nonce, 256);
  const data = encodeFunctionData({ abi, functionName: "burnRelayNonce", args: [parameters.nonce] });
  return { to: getModule(parameters), data };
}
