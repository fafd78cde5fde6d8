import type { Address, Client } from "viem";
import type { FactoryArgs } from "../account/origin.js";
import { type AccountConfiguration, getAccountConfiguration } from "../configuration/getAccountConfiguration.js";
import { type ConfigurationEntry, findParts } from "./findParts.js";
import type { ExtensionListing } from "./listing.js";
import { createListingReader, type RegistryOptions } from "./readListings.js";

export type InstalledExtension = ExtensionListing & {
  /** The entries of the account's configuration that it accounts for. */
  entries: ConfigurationEntry[];
  /** False if the account lacks some of its selectors or hooks. */
  isComplete: boolean;
};

export type GetInstalledExtensionsReturnType = AccountConfiguration & {
  extensions: InstalledExtension[];
  /** The entries that match no listing. */
  unlisted: ConfigurationEntry[];
};

/**
 * Lists everything on an account from chain state alone: its configuration, and the listings that match it in module
 * and role. Any vendor can list any module, so several may match, and only a vendor that you trust says what it is.
 */
export async function getInstalledExtensions(
  client: Client,
  { address, factory, factoryData, ...options }: RegistryOptions & FactoryArgs & { address: Address },
): Promise<GetInstalledExtensionsReturnType> {
  const configuration = await getAccountConfiguration(client, { address, factory, factoryData });
  const readListings = await createListingReader(client, options);
  const { validations, executors, routes, hooks } = configuration;
  const all = [...validations, ...executors, ...routes, ...hooks];
  const modules = [...new Set(all.map((entry) => entry.address))];
  const listings = (await Promise.all(modules.map((module) => readListings({ module })))).flat();

  const extensions = listings.flatMap((listing) => {
    const parts = findParts(listing, configuration);
    const entries = [...new Set(parts.filter((part) => part !== undefined))];
    return entries.length === 0 ? [] : [{ ...listing, entries, isComplete: !parts.includes(undefined) }];
  });
  const listed = new Set(extensions.flatMap(({ entries }) => entries));
  return { ...configuration, extensions, unlisted: all.filter((entry) => !listed.has(entry)) };
}
