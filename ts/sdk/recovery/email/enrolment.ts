import { type Address, type Client, encodeFunctionData, type Hex, isAddressEqual, slice } from "viem";
import { getCode, readContract } from "viem/actions";
import {
  accountHidingRecoveryCommandHandlerAbi,
  emailRecoveryModuleAbi,
  mortiseAccountAbi,
  safeEmailRecoveryModuleAbi,
} from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import { isModuleInstalled } from "../../configuration/isModuleInstalled.js";
import { encodeInstallModule, encodeUninstallModule } from "../../configuration/modules.js";
import { assertDeployed } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import { readModuleList, toDisableSafeModuleCall } from "../moduleLists.js";
import { ifAnswered, isMortise } from "../probes.js";
import { assertThreshold, type EmailRecoveryConfig, toConfigStruct } from "./config.js";
import { EmailRecoveryError } from "./errors.js";
import { type Acknowledgement, assertAcknowledged, assertInvitations, type EmailInvitation } from "./invitations.js";
import { type DkimKeyName, toOverrideDkimKeyCall } from "./keys.js";
import { type EmailRecoveryCall, type EmailRecoveryTarget, resolveTarget } from "./module.js";

export type GetEnableEmailRecoveryCallsParameters = EmailRecoveryTarget &
  Partial<EmailRecoveryConfig> &
  Acknowledgement & {
    invitations: readonly EmailInvitation[];
    /** The weight of votes that a recovery needs. */
    threshold: number;
    /** Keys that the account trusts on its own word. */
    trustedKeys?: readonly DkimKeyName[] | undefined;
  };

/** For the account to send in this order. They replace its earlier guardians, settings and key overrides. */
export async function getEnableEmailRecoveryCalls(
  client: Client,
  parameters: GetEnableEmailRecoveryCallsParameters,
): Promise<EmailRecoveryCall[]> {
  const { invitations, threshold, mode = "dkim", trustedKeys = [] } = parameters;
  const { account, module, address } = resolveTarget(parameters);
  const config = toConfigStruct(parameters);
  assertAcknowledged(mode, parameters);
  assertInvitations("invitations", invitations, mode);
  assertThreshold(
    threshold,
    invitations.reduce((total, { weight }) => total + weight, 0),
  );
  if (!parameters.curator && trustedKeys.length === 0) {
    throw new InvalidArgumentError("curator", "or `trustedKeys` must be given, or no guardian's mail would count.");
  }
  const overrides = trustedKeys.map((key) => toOverrideDkimKeyCall({ ...key, module, override: "trusted" }));
  await assertDeployed(client, "The email recovery module", address);

  const commitments = invitations.map(({ commitment }) => commitment);
  const args = [commitments, invitations.map(({ weight }) => BigInt(weight)), BigInt(threshold), config] as const;
  if (module === "safe") {
    const enable = encodeFunctionData({ abi: mortiseAccountAbi, functionName: "enableModule", args: [address] });
    const data = encodeFunctionData({ abi: safeEmailRecoveryModuleAbi, functionName: "configureSafeRecovery", args });
    const isEnabled = (await readSafeModules(client, account)).some((each) => isAddressEqual(each, address));
    return [...(isEnabled ? [] : [{ to: account, data: enable }]), { to: address, data }, ...overrides];
  }

  const data = encodeFunctionData({ abi: emailRecoveryModuleAbi, functionName: "configureRecovery", args });
  const setUp = await getSetUpCalls(client, account, { to: address, data });
  return [...setUp, ...overrides, ...(module === "accountHiding" ? [toStoreAccountHashCall(account)] : [])];
}

/** For a Mortise account or a Safe to send in this order. They remove the module, its guardians and its requests. */
export async function getDisableEmailRecoveryCalls(
  client: Client,
  target: EmailRecoveryTarget,
): Promise<EmailRecoveryCall[]> {
  const { account, module, address } = resolveTarget(target);
  if (module !== "safe" && (await isInstalled(client, account, address))) {
    if (!(await isMortise(client, account))) {
      throw new InvalidArgumentError(
        "account",
        `is no Mortise account. Uninstall ${address} with its vendor's client.`,
      );
    }
    return [{ to: account, data: encodeUninstallModule({ type: "executor", address }) }];
  }
  const disable =
    module === "safe" && toDisableSafeModuleCall(account, await readSafeModules(client, account), address);
  if (!disable) throw new EmailRecoveryError("RECOVERY_NOT_SET_UP", `${account} has not enabled the ${module} module.`);

  // A Safe does not tell a module that it was disabled, and enabling it again would bring the guardians back.
  const question = { abi: safeEmailRecoveryModuleAbi, args: [account] } as const;
  const reset = encodeFunctionData({ ...question, functionName: "resetWhenDisabled" });
  const hasGuardians = await readContract(client, { ...question, address, functionName: "isActivated" });
  return [disable, ...(hasGuardians ? [{ to: address, data: reset }] : [])];
}

/** `configure` is the call to `configureRecovery`. These make it, and install the module if the account lacks it. */
async function getSetUpCalls(
  client: Client,
  account: Address,
  configure: EmailRecoveryCall,
): Promise<EmailRecoveryCall[]> {
  const { to: address, data } = configure;
  if (await isInstalled(client, account, address)) return [configure];
  const install = (initData: Hex) => ({
    to: account,
    data: encodeInstallModule({ type: "executor", address, initData }),
  });
  // `onInstall` takes the same arguments.
  if (await isMortise(client, account)) return [install(slice(data, 4))];
  // Another account may unwrap install data and so drop the guardians without failing. A call of its own cannot be
  // lost, and it also checks that the account has the validator which a recovery changes.
  return [install("0x"), configure];
}

function toStoreAccountHashCall(account: Address): EmailRecoveryCall {
  const abi = accountHidingRecoveryCommandHandlerAbi;
  const data = encodeFunctionData({ abi, functionName: "storeAccountHash", args: [account] });
  return { to: addresses.accountHidingCommandHandler, data };
}

async function isInstalled(client: Client, account: Address, module: Address): Promise<boolean> {
  if (!(await getCode(client, { address: account }))) return false;
  const answer = await ifAnswered(isModuleInstalled(client, account, { type: "executor", address: module }));
  if (answer !== undefined) return answer;
  throw new InvalidArgumentError("account", 'is no ERC-7579 account. For a plain Safe, pass `module: "safe"`.');
}

async function readSafeModules(client: Client, safe: Address): Promise<Address[]> {
  const modules = await readModuleList(client, safe, "getModulesPaginated");
  if (!modules) throw new InvalidArgumentError("account", "is no deployed Safe.");
  return modules;
}
