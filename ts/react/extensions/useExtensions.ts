import type { Hex } from "viem";
import { encodeInstallExtension } from "../../sdk/extensions/encoders.js";
import type { ExtensionListing } from "../../sdk/extensions/listing.js";
import { type SearchExtensionsParameters, searchExtensions } from "../../sdk/extensions/searchExtensions.js";
import type { MortiseConfig } from "../config/createConfig.js";
import { useCallsMutation } from "../core/useCallsMutation.js";
import { useChainQuery, usePublicQuery } from "../core/useChainQuery.js";
import { type AccountExtension, assertHoldsNoKey, getAccountExtensions } from "./getAccountExtensions.js";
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
    assertHoldsNoKey(await readInstalled(config), listing.module);
    return [{ to: account, data: encodeInstallExtension({ ...listing, initData }) }];
  });
}

export function useRemoveExtension() {
  return useCallsMutation(async (variables: RemoveExtensionVariables, { account, config }) => {
    assertHoldsNoKey(await readInstalled(config), variables.extension.module);
    return [{ to: account, data: toRemovalData(variables) }];
  });
}

async function readInstalled(config: MortiseConfig): Promise<AccountExtension[]> {
  const account = await config.getSmartAccount();
  return getAccountExtensions(config.publicClient, { address: account.address, ...(await account.getFactoryArgs()) });
}
