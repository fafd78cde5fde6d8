import {
  type Address,
  type Client,
  encodeAbiParameters,
  encodeFunctionData,
  type Hex,
  isAddressEqual,
  parseAbi,
  parseAbiParameters,
} from "viem";
import { readContract } from "viem/actions";
import { socialRecoveryModuleAbi as abi, mortiseAccountAbi } from "../../../bindings/abis.js";
import { encodeUninstallModule } from "../../configuration/modules.js";
import { assertNonZeroAddress } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { isContractRefusal } from "../../errors/causes.js";
import { assertMembers, assertThreshold } from "../members.js";
import { getModule, type ModuleOption, type SocialRecoveryCall, sentinel } from "./module.js";
import { assertGracePeriod, defaultGracePeriod } from "./settings.js";

const safeAbi = parseAbi([
  "function getModulesPaginated(address start, uint256 pageSize) view returns (address[], address)",
  "function disableModule(address prevModule, address module)",
]);
const safePageSize = 1000n;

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
  const isEnabled = await unlessRefused(
    readContract(client, { address: account, abi: mortiseAccountAbi, functionName: "isModuleEnabled", args: [module] }),
  );
  if (!isEnabled) throw new InvalidArgumentError("account", "is not a Mortise account or a Safe with this module.");

  const page = await unlessRefused(
    readContract(client, {
      address: account,
      abi: safeAbi,
      functionName: "getModulesPaginated",
      args: [sentinel, safePageSize],
    }),
  );
  if (!page) return [{ to: account, data: encodeUninstallModule({ type: "executor", address: module }) }];

  const [modules] = page;
  const previous = modules[modules.findIndex((each) => isAddressEqual(each, module)) - 1] ?? sentinel;
  return [
    // A Safe does not tell a module that it was disabled, and enabling it again would bring the guardians back.
    { to: module, data: encodeFunctionData({ abi, functionName: "onUninstall", args: ["0x"] }) },
    {
      to: account,
      data: encodeFunctionData({ abi: safeAbi, functionName: "disableModule", args: [previous, module] }),
    },
  ];
}

async function unlessRefused<answer>(question: Promise<answer>): Promise<answer | undefined> {
  try {
    return await question;
  } catch (error) {
    if (isContractRefusal(error)) return undefined;
    throw error;
  }
}
