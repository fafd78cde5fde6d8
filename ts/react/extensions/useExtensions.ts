import { type Address, type Hex, isAddressEqual } from "viem";
import { MortiseError } from "../../sdk/errors/base.js";
import { encodeInstallExtension } from "../../sdk/extensions/encoders.js";
import type { ExtensionListing } from "../../sdk/extensions/listing.js";
import { type SearchExtensionsParameters, searchExtensions } from "../../sdk/extensions/searchExtensions.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { useChainQuery, usePublicQuery } from "../core/useChainQuery.js";
import { type AccountExtension, getAccountExtensions } from "./getAccountExtensions.js";
import { type RemoveExtensionVariables, toRemovalData } from "./toRemovalData.js";

export type InstallExtensionVariables = { listing: ExtensionListing; initData?: Hex | undefined };

/** The catalogue, oldest first. Anyone can list anything, so show a listing's words as text. */
export function useExtensions(search: SearchExtensionsParameters = {}) {
  return usePublicQuery(["extensions", search], ({ client }) => searchExtensions(client, search));
}

/** What the open account has installed, or will start with if it is not deployed. */
export function useInstalledExtensions() {
  return useChainQuery(["installedExtensions"], ({ config }) => readInstalled(config));
}

export function useInstallExtension() {
  return useCallsMutation(async ({ listing, initData }: InstallExtensionVariables, { account, config }) => {
    await assertHoldsNoKey(config, listing.module);
    return [{ to: account, data: encodeInstallExtension({ ...listing, initData }) }];
  });
}

export function useRemoveExtension() {
  return useCallsMutation(async (variables: RemoveExtensionVariables, { account, config }) => {
    await assertHoldsNoKey(config, variables.extension.module);
    return [{ to: account, data: toRemovalData(variables) }];
  });
}

async function readInstalled(config: MortiseConfig): Promise<AccountExtension[]> {
  const account = await config.getSmartAccount();
  return getAccountExtensions(config.publicClient, { address: account.address, ...(await account.getFactoryArgs()) });
}

/**
 * The account will not uninstall a root. But anyone can list a root's module in a second role, and installing or
 * removing that would run the callbacks that replace or clear the root's keys.
 */
async function assertHoldsNoKey(config: MortiseConfig, module: Address): Promise<void> {
  const installed = await readInstalled(config);
  if (!installed.some((each) => each.holdsKey && isAddressEqual(each.module, module))) return;
  throw new MortiseError("This extension holds the key to the account. Changing it could lock you out.", {
    code: "EXTENSION_HOLDS_KEY",
  });
}
