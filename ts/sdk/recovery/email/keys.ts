import { type Address, type Client, encodeFunctionData, type Hash } from "viem";
import { readContract } from "viem/actions";
import { emailRecoveryModuleAbi as abi, dkimRegistryAbi } from "../../../bindings/abis.js";
import { addresses } from "../../../bindings/addresses.js";
import { assertBytes, assertNonZeroAddress } from "../../errors/assertions.js";
import { InvalidArgumentError } from "../../errors/base.js";
import {
  assertOneOf,
  type EmailModuleOption,
  type EmailRecoveryCall,
  type EmailRecoveryTarget,
  getModuleAddress,
  nameOf,
  resolveTarget,
} from "./module.js";

const keyStatuses = ["unknown", "pending", "active", "revoked"] as const;
const keyOverrides = ["none", "trusted", "blocked"] as const;

export type DkimKeyName = {
  domain: string;
  /** From `parseDkimRecord` for DKIM mode, and from `getZkKeyHash` for ZK mode. */
  keyHash: Hash;
};

export type DkimKeyOverride = (typeof keyOverrides)[number];

/** Where a key stands on a curator's list. `activeAt` is in Unix seconds. */
export type DkimKeyListing = { status: (typeof keyStatuses)[number]; activeAt: number | undefined };

export type DkimKeyTrust = DkimKeyListing & { isTrusted: boolean; override: DkimKeyOverride };

/** For a curator to send. The key counts once the registry's delay has passed. */
export function toProposeDkimKeyCall(key: DkimKeyName): EmailRecoveryCall {
  const data = encodeFunctionData({ abi: dkimRegistryAbi, functionName: "proposeKey", args: toArgs(key) });
  return { to: addresses.dkimRegistry, data };
}

/** For a curator to send. It acts at once and for good. */
export function toRevokeDkimKeyCall(key: DkimKeyName): EmailRecoveryCall {
  const data = encodeFunctionData({ abi: dkimRegistryAbi, functionName: "revokeKey", args: toArgs(key) });
  return { to: addresses.dkimRegistry, data };
}

/** For the account to send. It acts at once, and voids open requests. */
export function toOverrideDkimKeyCall(
  parameters: EmailModuleOption & DkimKeyName & { override: DkimKeyOverride },
): EmailRecoveryCall {
  assertOneOf("override", parameters.override, keyOverrides);
  const args = [...toArgs(parameters), keyOverrides.indexOf(parameters.override)] as const;
  return { to: getModuleAddress(parameters), data: encodeFunctionData({ abi, functionName: "setKeyOverride", args }) };
}

export async function getDkimKeyListing(
  client: Client,
  { curator, ...key }: DkimKeyName & { curator: Address },
): Promise<DkimKeyListing> {
  assertNonZeroAddress("curator", curator);
  const [status, activeAt] = await readContract(client, {
    address: addresses.dkimRegistry,
    abi: dkimRegistryAbi,
    functionName: "getKey",
    args: [curator, ...toArgs(key)],
  });
  return toListing(status, activeAt);
}

/** Whether mail signed with a key counts for an account, and why. */
export async function getDkimKeyTrust(
  client: Client,
  parameters: EmailRecoveryTarget & DkimKeyName,
): Promise<DkimKeyTrust> {
  const { account, address } = resolveTarget(parameters);
  const args = [account, ...toArgs(parameters)] as const;
  const trust = await readContract(client, { address, abi, functionName: "getKeyTrust", args });
  return {
    ...toListing(trust.status, trust.activeAt),
    isTrusted: trust.trusted,
    override: nameOf(keyOverrides, trust.keyOverride),
  };
}

function toListing(status: number, activeAt: number): DkimKeyListing {
  return { status: nameOf(keyStatuses, status), activeAt: activeAt || undefined };
}

function toArgs({ domain, keyHash }: DkimKeyName): [domain: string, keyHash: Hash] {
  if (typeof domain !== "string" || !/^[a-z\d-]+(?:\.[a-z\d-]+)*$/i.test(domain)) {
    throw new InvalidArgumentError("domain", `must be a mail domain such as gmail.com, but is ${String(domain)}.`);
  }
  assertBytes("keyHash", keyHash, 32);
  return [domain.toLowerCase(), keyHash];
}
