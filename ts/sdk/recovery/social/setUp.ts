import { type Address, type Client, encodeAbiParameters, encodeFunctionData, type Hex, parseAbiParameters } from "viem";
import { socialRecoveryModuleAbi as abi, mortiseAccountAbi } from "../../../bindings/abis.js";
import { encodeUninstallModule } from "../../configuration/modules.js";
import { assertNonZeroAddress } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { assertMembers, assertThreshold } from "../members.js";
import { readModuleList, toDisableSafeModuleCall } from "../moduleLists.js";
import { isModuleEnabled } from "../probes.js";
import { getModule, type ModuleOption, type SocialRecoveryCall } from "./module.js";
import { assertGracePeriod, defaultGracePeriod } from "./settings.js";

export type SocialRecoverySettings = ModuleOption & {
  guardians: readonly Address[];
  threshold: number;
  /** In seconds. Defaults to three days. Zero leaves the account no time to cancel. */
  gracePeriod?: number | undefined;
};

/** The module to install in an ERC-7579 account, as `encodeInstallModule` and other vendors' clients take it. */
export function toSocialRecoveryModule(settings: SocialRecoverySettings): {
  type: "executor";
  address: Address;
  initData: Hex;
} {
  const { guardians, threshold, gracePeriod = defaultGracePeriod } = settings;
  assertMembers("guardians", guardians);
  assertThreshold("threshold", threshold, guardians.length);
  assertGracePeriod(gracePeriod);
  const values = [guardians, BigInt(threshold), BigInt(gracePeriod)] as const;
  const initData = encodeAbiParameters(parseAbiParameters("address[], uint256, uint256"), values);
  return { type: "executor", address: getModule(settings), initData };
}

/** For a Mortise account's root, or a Safe, to send in this order. They replace whatever was set before. */
export function toEnableSocialRecoveryCalls(
  parameters: SocialRecoverySettings & { account: Address },
): SocialRecoveryCall[] {
  const { account, guardians } = parameters;
  assertNonZeroAddress("account", account);
  assertMembers("guardians", guardians, account);
  const { address, initData } = toSocialRecoveryModule(parameters);
  return [
    {
      to: account,
      data: encodeFunctionData({ abi: mortiseAccountAbi, functionName: "enableModule", args: [address] }),
    },
    { to: address, data: encodeFunctionData({ abi, functionName: "onInstall", args: [initData] }) },
  ];
}

/** The calls with which a Mortise account or a Safe removes the module, its guardians and any pending request. */
export async function getDisableSocialRecoveryCalls(
  client: Client,
  parameters: ModuleOption & { account: Address },
): Promise<SocialRecoveryCall[]> {
  const { account } = parameters;
  const module = getModule(parameters);
  assertNonZeroAddress("account", account);
  const isEnabled = await isModuleEnabled(client, account, module);
  if (!isEnabled) throw new InvalidArgumentError("account", "is not a Mortise account or a Safe with this module.");

  const safeModules = await readModuleList(client, account, "getModulesPaginated");
  const disable = safeModules && toDisableSafeModuleCall(account, safeModules, module);
  if (!disable) return [{ to: account, data: encodeUninstallModule({ type: "executor", address: module }) }];

  // A Safe does not tell a module that it was disabled, and enabling it again would bring the guardians back.
  return [{ to: module, data: encodeFunctionData({ abi, functionName: "onUninstall", args: ["0x"] }) }, disable];
}
