import { type Address, type Client, isAddressEqual } from "viem";
import { addresses } from "../../bindings/addresses.js";
import type { FactoryArgs } from "../../sdk/account/origin.js";
import { MortiseError } from "../../sdk/errors/base.js";
import type { ConfigurationEntry } from "../../sdk/extensions/findParts.js";
import { getInstalledExtensions, type InstalledExtension } from "../../sdk/extensions/getInstalledExtensions.js";
import type { ExtensionListing } from "../../sdk/extensions/listing.js";

/** Something that is installed on an account. */
export type AccountExtension = {
  module: Address;
  /** Missing if no listing matches it. */
  listing: ExtensionListing | undefined;
  entries: ConfigurationEntry[];
  /** Its module holds a root of the account, so the hooks will not remove it. */
  holdsKey: boolean;
};

/** Nobody holds this vendor name in Mortise's registry, so nobody can add to it. In another registry anyone might. */
export function isMortiseExtension({ vendor, registry }: Pick<ExtensionListing, "vendor" | "registry">): boolean {
  return vendor === "mortise" && registry === addresses.extensionRegistry;
}

/** Names each installed thing once. Anyone can list any module again, so Mortise's listing wins, and then the oldest. */
export async function getAccountExtensions(
  client: Client,
  account: { address: Address } & FactoryArgs,
): Promise<AccountExtension[]> {
  const { extensions, unlisted, validations } = await getInstalledExtensions(client, account);
  const holdsKey = (module: Address) => validations.some(({ address, isRoot }) => isRoot && address === module);
  const rank = (each: InstalledExtension) => (isMortiseExtension(each) ? 0 : each.isComplete ? 1 : 2);

  const named = new Set<ConfigurationEntry>();
  const installed: AccountExtension[] = [];
  for (const { entries, isComplete: _, ...listing } of [...extensions].sort((one, other) => rank(one) - rank(other))) {
    if (entries.every((entry) => named.has(entry))) continue;
    for (const entry of entries) named.add(entry);
    installed.push({ module: listing.module, listing, entries, holdsKey: holdsKey(listing.module) });
  }
  for (const entry of unlisted) {
    installed.push({ module: entry.address, listing: undefined, entries: [entry], holdsKey: holdsKey(entry.address) });
  }
  return installed;
}

/**
 * The account will not uninstall a root. But anyone can list a root's module in a second role, and installing or
 * removing that would run the callbacks that replace or clear the root's keys.
 */
export function assertHoldsNoKey(installed: readonly AccountExtension[], module: Address): void {
  if (!installed.some((each) => each.holdsKey && isAddressEqual(each.module, module))) return;
  throw new MortiseError("This extension holds the key to the account. Changing it could lock you out.", {
    code: "EXTENSION_HOLDS_KEY",
  });
}
