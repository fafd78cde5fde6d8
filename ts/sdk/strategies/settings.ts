import {
  type Address,
  type Client,
  encodeAbiParameters,
  encodeFunctionData,
  getAbiItem,
  type Hex,
  parseGwei,
  zeroAddress,
} from "viem";
import { readContract } from "viem/actions";
import { strategyModuleAbi as abi, mortiseAccountAbi } from "../../bindings/abis.js";
import { addresses } from "../../bindings/addresses.js";
import type { ContractCall } from "../account/calls.js";
import { encodeInstallModule } from "../configuration/modules.js";
import { assertDeployed, assertNonZeroAddress, assertUint } from "../errors/assertions.js";
import { InvalidArgumentError } from "../errors/base.js";
import { assertMembers, assertThreshold } from "../recovery/members.js";
import { getModule, type ModuleOption } from "./module.js";

const maxAttesters = 16;

export type StrategyFeeLimits = {
  /** The most that one run may cost the account, in wei: the keeper's refund and the developer's fee. Defaults to 0. */
  feeCap?: bigint | undefined;
  /** The most above the base fee that a keeper is refunded for each unit of gas, in wei. Defaults to 1 gwei. */
  maxPriorityFee?: bigint | undefined;
};

export type StrategyTrust = {
  /** A delegatecalled strategy has all of a root's powers, so it always needs attesting. */
  allowsDelegatecall?: boolean | undefined;
  /** Whether called strategies need attesting too. */
  attestsCalls?: boolean | undefined;
  /** Whose attestations count, in any order. Either of the above needs them. */
  attesters?: readonly Address[] | undefined;
  /** How many of them must vouch for a strategy. Defaults to 1. */
  threshold?: number | undefined;
  /** Any ERC-7484 registry. Defaults to Mortise's. */
  registry?: Address | undefined;
};

export type StrategySettings = ModuleOption & StrategyFeeLimits & StrategyTrust;

/** The module to install in an ERC-7579 account, as `encodeInstallModule` and other vendors' clients take it. */
export function toStrategyModule(settings: StrategySettings = {}): {
  type: "executor";
  address: Address;
  initData: Hex;
} {
  const { outputs } = getAbiItem({ abi, name: "getSettings" });
  const initData = encodeAbiParameters(outputs, [toLimits(settings), toTrust(settings)]);
  return { type: "executor", address: getModule(settings), initData };
}

/** For a Mortise account's root to send together. They install the module, and let it delegatecall if asked to. */
export function toEnableStrategiesCalls(parameters: StrategySettings & { account: Address }): ContractCall[] {
  const { account, allowsDelegatecall } = parameters;
  assertNonZeroAddress("account", account);
  const module = toStrategyModule(parameters);
  const install = { to: account, data: encodeInstallModule(module) };
  if (!allowsDelegatecall) return [install];

  const args = [module.address, true] as const;
  const data = encodeFunctionData({ abi: mortiseAccountAbi, functionName: "setDelegatecallAllowed", args });
  return [install, { to: account, data }];
}

/** For the account to send. Signed strategies stay in force, under the new limits. */
export function toSetStrategyFeeLimitsCall(parameters: ModuleOption & StrategyFeeLimits): ContractCall {
  const data = encodeFunctionData({ abi, functionName: "setFeeLimits", args: [toLimits(parameters)] });
  return { to: getModule(parameters), data };
}

export async function getStrategySettings(client: Client, parameters: ModuleOption & { account: Address }) {
  const { account } = parameters;
  assertNonZeroAddress("account", account);
  const contract = { abi, address: getModule(parameters), args: [account] } as const;
  await assertDeployed(client, "The strategy module", contract.address);
  const [isInstalled, epoch, [{ cap: feeCap, maxPriorityFee }, trust]] = await Promise.all([
    readContract(client, { ...contract, functionName: "isInitialized" }),
    readContract(client, { ...contract, functionName: "epochOf" }),
    readContract(client, { ...contract, functionName: "getSettings" }),
  ]);
  return { isInstalled, epoch, feeCap, maxPriorityFee, ...trust };
}

function toLimits({ feeCap = 0n, maxPriorityFee = parseGwei("1") }: StrategyFeeLimits) {
  assertUint("feeCap", feeCap, 128);
  assertUint("maxPriorityFee", maxPriorityFee, 128);
  return { cap: feeCap, maxPriorityFee };
}

function toTrust(trust: StrategyTrust) {
  const { allowsDelegatecall = false, attestsCalls = false, attesters = [], threshold = 1 } = trust;
  if (!allowsDelegatecall && !attestsCalls) {
    if (attesters.length > 0) {
      throw new InvalidArgumentError("attesters", "have no effect without `allowsDelegatecall` or `attestsCalls`.");
    }
    return { allowsDelegatecall, attestsCalls, registry: zeroAddress, threshold: 0, attesters };
  }
  const { registry = addresses.extensionRegistry } = trust;
  assertNonZeroAddress("registry", registry);
  if (attesters.length === 0 || attesters.length > maxAttesters) {
    throw new InvalidArgumentError(
      "attesters",
      `must name 1 to ${maxAttesters} addresses, but has ${attesters.length}.`,
    );
  }
  assertMembers("attesters", attesters);
  assertThreshold("threshold", threshold, attesters.length);
  const sorted = attesters.map((attester) => attester.toLowerCase() as Address).sort();
  return { allowsDelegatecall, attestsCalls, registry, threshold, attesters: sorted };
}
